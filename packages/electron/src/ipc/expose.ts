import { ipcRenderer } from 'electron';
import type { Reply, Subscribe } from './types.js';

/**
 * In a preload: one method for each named channel, so that the page never gets `ipcRenderer`.
 * The compiler checks that `names` lists the whole API.
 *
 * @example
 * contextBridge.exposeInMainWorld('studio', {
 *   ...connectChannels<StudioApi>('studio', { greet: true, quit: true }),
 *   onSaved: subscribeTo<string>('studio', 'saved'),
 * });
 */
export function connectChannels<Api>(namespace: string, names: Record<keyof Api, true>): Api {
  const call = async (name: string, input: unknown): Promise<unknown> => {
    const reply = (await ipcRenderer.invoke(namespace, name, input)) as Reply;
    return 'error' in reply ? Promise.reject(reply.error) : reply.value;
  };
  return Object.fromEntries(Object.keys(names).map((name) => [name, (input: unknown) => call(name, input)])) as Api;
}

/** In a preload: a method that subscribes to one event of `sendToWindows`. */
export function subscribeTo<Payload>(namespace: string, event: string): Subscribe<Payload> {
  return (listener) => {
    const forward = (_event: unknown, payload: Payload): void => listener(payload);
    ipcRenderer.on(`${namespace}:${event}`, forward);
    return () => void ipcRenderer.off(`${namespace}:${event}`, forward);
  };
}
