import type { FastifyInstance } from 'fastify';
import { createHash } from 'node:crypto';
import { script, styles } from './assets.js';

const SCHEMA = {
  summary: "The customers' portal",
  security: [],
  response: { 200: { description: 'The page.', content: { 'text/html': { schema: { type: 'string' } } } } },
};

/** One document that loads nothing else, so it works under any path that a proxy gives it. */
export function addPortalPage(app: FastifyInstance): void {
  const page = Buffer.from(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>Your license</title>
<link rel="icon" href="data:,">
<style>${styles}</style>
<body>
<noscript>This page needs JavaScript. Turn it on, or contact the vendor.</noscript>
<script>${script}</script>
</html>
`);
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(styles)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
  app.get('/', { schema: SCHEMA }, (_request, reply) =>
    reply.type('text/html; charset=utf-8').header('content-security-policy', policy).send(page),
  );
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}
