import { exposeLicensing } from '@keyseal/electron/preload';

exposeLicensing();
