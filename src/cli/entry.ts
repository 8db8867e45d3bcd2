// What the bundle offers to bin/.

export { main } from './main.js';

export async function work(): Promise<void> {
  return (await import('./jobs/worker.js')).serveJob();
}
