import { diagnoseProtection } from '../../src/protection/diagnose.js';

void diagnoseProtection().then((result) => console.log(JSON.stringify(result)));
