import type { Service } from '../service.js';

/** The payment providers' routes, and the job that works through their stored events. */
export function addWebhooks(_service: Service): void {}
