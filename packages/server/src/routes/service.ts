import * as v from 'valibot';
import { addRoute } from '../http/route.js';
import type { Service } from '../service.js';

export function addServiceRoutes(service: Service): void {
  addRoute(service, {
    method: 'GET',
    path: '/healthz',
    summary: 'Tells whether the server can reach its ledger',
    limit: 'none',
    answer: v.object({ status: v.literal('ok') }),
    async handle() {
      await service.desk.selfService.checkLedger();
      return { status: 'ok' as const };
    },
  });
  addRoute(service, {
    method: 'GET',
    path: '/openapi.json',
    summary: 'This description',
    answer: v.looseObject({}),
    handle: async () => ({ ...service.app.swagger() }),
  });
}
