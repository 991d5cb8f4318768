import oracledb from 'oracledb';
import { createConnection } from '../src/index.js';

oracledb
  .getConnection(createConnection(JSON.parse(process.argv[2])).driverOptions())
  .catch((error) => console.log(error.code));
