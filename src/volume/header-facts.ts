// What MFS and HFS have alike in their headers.

export const HEADER_SECTOR = 2;

/** The backup header is in the first of a volume's last two sectors. */
export const BACKUP_SECTORS = 2;

const HARDWARE_LOCK = 0x0080;
const SOFTWARE_LOCK = 0x8000;

export function isVolumeLocked(attributes: number): boolean {
  return (attributes & (HARDWARE_LOCK | SOFTWARE_LOCK)) !== 0;
}
