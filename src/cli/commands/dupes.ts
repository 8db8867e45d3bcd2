import { realpathSync } from 'node:fs';
import { isNewIn } from '../../base/collections.js';
import { revivedError } from '../../base/errors.js';
import { counted, grouped } from '../../base/phrases.js';
import { bySectors, type Compared, type Group, groupCopies } from '../../host/collections/copies.js';
import { describeVolumePath, type VolumePath } from '../../host/collections/volume-path.js';
import { type WalkedFile, walkFiles } from '../../host/collections/walk.js';
import { ifHostAllows } from '../../host/files/host-errors.js';
import type { CommandSpec } from '../command.js';
import { AS_JSON, CHOOSING, JOBS, type ReportOptions } from '../common-options.js';
import { type Painter, painter } from '../display.js';
import { job } from '../jobs/dupes-job.js';
import { type JobsOption, runJob } from '../jobs/job.js';
import { fail, JsonArray, printLines, report, shown, warn, writeError } from '../output.js';
import { Progress } from '../progress.js';
import { quoted } from '../stray-operands.js';

interface Volume extends Compared, VolumePath {
  listing: string;
  image: string;
  volume: string;
  volumeNumber: number;
}

const HEADINGS: Record<Group<Volume>['kind'], string> = {
  sectors: 'The same sectors',
  files: 'The same files',
  subset: 'The first holds all the files of the others',
  similar: 'Likely reads of one floppy, with some files that differ',
};

/** A file that is named twice, or through a link, is no copy of itself. Whoever believed that might delete it. */
function* onceEach(files: Iterable<WalkedFile>): Generator<WalkedFile> {
  const seen = new Set<string>();
  for (const file of files) {
    const real = file.error ? undefined : ifHostAllows(() => realpathSync.native(Buffer.from(file.path), 'latin1'));
    if (isNewIn(seen, real ?? file.label)) yield file;
  }
}

/** A merge of two states of a disk would be neither. */
function adviceOn(volumes: readonly Volume[]): string[] {
  const listings = new Set(volumes.filter(({ isWhole }) => isWhole).map(({ listing }) => listing));
  const reads = bySectors(volumes).flatMap((copies) => copies.find(({ pick }) => pick === undefined)?.path ?? []);
  const merge = `mfsutil merge ${reads.map(quoted).join(' ')} -o merged.dc42`;
  return [
    ...(listings.size > 1
      ? ["Their files' names, sizes or dates differ, so the disk may have been used between reads."]
      : []),
    ...(reads.length > 1 ? [`${listings.size > 1 ? 'If it was not' : 'To combine them'}: ${merge}`] : []),
  ];
}

function groupLines({ kind, volumes }: Group<Volume>, paint: Painter): string[] {
  const lines = volumes.map((one) => {
    const facts = [`"${one.volume}"`, counted(one.files.length, 'file'), ...(one.isWhole ? [] : ['damaged'])];
    return `  ${shown(describeVolumePath(one))}  ${paint('dim', shown(facts.join(', ')))}`;
  });
  const advice = kind === 'similar' ? adviceOn(volumes).map((text) => shown(`  ${text}`)) : [];
  return [paint('bold', `${HEADINGS[kind]}:`), ...lines, ...advice];
}

function printGroups(groups: readonly Group<Volume>[], asJson = false): void {
  const [paint, records] = [painter(), asJson ? new JsonArray() : undefined];
  for (const [index, group] of groups.entries()) {
    if (records) {
      const volumes = group.volumes.map(({ image, volume, volumeNumber }) => ({ image, volume, volumeNumber }));
      records.add([{ kind: group.kind, volumes }]);
    } else printLines([...(index > 0 ? [''] : []), ...groupLines(group, paint)]);
  }
  records?.end();
}

export const command: CommandSpec<ReportOptions & JobsOption> = {
  group: 'Damage and archives',
  summary: 'Find the volumes that are copies of each other',
  details:
    'Groups volumes, whatever their containers: those with the same sectors, with the same files, with some of the files of another, and those that look like reads of one floppy. Nothing is deleted.',
  operands: [{ syntax: '<path...>', help: 'disk images, or folders of them', completes: 'file' }],
  options: [AS_JSON, JOBS, ...CHOOSING],
  examples: ['mfsutil dupes captures/'],
  async run(paths, options): Promise<void> {
    const volumes: Volume[] = [];
    const progress = new Progress();
    let [failed, skipped] = [0, 0];
    for await (const visits of runJob(job, options, onceEach(walkFiles(paths)))) {
      progress.clear();
      for (const visit of visits) {
        const { image } = visit;
        if ('passedOver' in visit) warn(`${image}: ${visit.passedOver}`);
        else if ('result' in visit) {
          const { warnings, errors, ...fingerprint } = visit.result;
          const label = describeVolumePath(fingerprint);
          const located = errors.map((error) => revivedError(error).within(label));
          report({ warnings: warnings.map((text) => `${label}: ${text}`), errors: located });
          volumes.push({ image, volumeNumber: visit.volumeNumber, ...fingerprint });
        } else if (visit.isNoImage) skipped++;
        else {
          failed++;
          fail(revivedError(visit.error).within(image));
        }
      }
      progress.update(() => `${counted(volumes.length, 'volume')} read`);
    }
    progress.clear();
    const groups = groupCopies(volumes);
    printGroups(groups, options.json);
    const tally = [
      `Compared ${counted(volumes.length, 'volume')}: ${groups.length > 0 ? counted(groups.length, 'group') : 'no copies'}`,
      ...(failed > 0 ? [`${grouped(failed)} could not be read`] : []),
      ...(skipped > 0 ? [`skipped ${counted(skipped, 'other file')}`] : []),
    ];
    writeError(`${tally.join('; ')}\n`);
  },
};
