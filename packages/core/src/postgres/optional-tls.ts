import { once } from 'node:events';
import { isIP, Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import type { ConnectionOptions } from 'node:tls';

/** The protocol's question whether the server speaks TLS: its length, and the code 80877103. */
const SSL_REQUEST = Buffer.from('0000000804d2162f', 'hex');
const [YES, NO, REFUSAL] = Buffer.from('SNE');

type Way = ConnectionOptions | false;
type Done = (error?: Error | null) => void;

/**
 * A socket for `pg` that tries one way, with or without TLS, and takes the other if the handshake fails or the server
 * turns the login down at once. `pg` itself knows only one way for a connection.
 */
export class OptionalTlsSocket extends Duplex {
  #socket = new Socket();
  #address = { port: 0, host: '' };
  #keepAlive = false;
  #started = false;

  constructor(private readonly ways: readonly [Way, Way]) {
    super({ allowHalfOpen: false });
  }

  /** Only notes the address. The connection opens with the first message, which each way has to send. */
  connect(port: number, host: string): this {
    this.#address = { port, host };
    process.nextTick(() => this.emit('connect'));
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(enable: boolean): this {
    this.#keepAlive = enable;
    return this;
  }

  ref(): void {
    this.#socket.ref();
  }

  unref(): void {
    this.#socket.unref();
  }

  override _write(chunk: Buffer, _encoding: string, done: Done): void {
    if (this.#started) this.#socket.write(chunk, done);
    else this.#start(chunk).then(() => done(), done);
  }

  /** `pg` corks a query's five messages. Sent one by one, each would wake the server. */
  override _writev(chunks: Array<{ chunk: Buffer }>, done: Done): void {
    this._write(Buffer.concat(chunks.map(({ chunk }) => chunk)), 'buffer', done);
  }

  override _read(): void {
    if (this.#started) this.#socket.resume();
  }

  override _final(done: Done): void {
    this.#socket.end();
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.#socket.destroy();
    done(error);
  }

  async #start(login: Buffer): Promise<void> {
    const [first, second] = this.ways;
    await this.#open();
    let answer = await this.#ask(first, login).catch(() => undefined);
    if (!answer || answer[0] === REFUSAL) {
      await this.#open();
      answer = await this.#ask(second, login);
    }
    this.#started = true;
    this.#socket.on('data', (chunk) => this.push(chunk) || this.#socket.pause());
    this.#socket.on('error', (error) => this.destroy(error)).on('close', () => this.push(null));
    this.push(answer);
    if (this.#socket.closed) this.push(null);
    this.#socket.resume();
  }

  async #open(): Promise<void> {
    this.#socket.destroy();
    if (this.destroyed) throw new Error('The connection was closed');
    this.#socket = new Socket().on('error', () => undefined).setNoDelay(true);
    await once(this.#socket.setKeepAlive(this.#keepAlive).connect(this.#address), 'connect');
  }

  /** Sends the login message one way, and gives the start of the server's answer. */
  async #ask(way: Way, login: Buffer): Promise<Buffer> {
    const reply = way && (await this.#exchange(SSL_REQUEST));
    // Anything after that one byte came unencrypted, and must not pass for part of the session.
    if (reply && (reply.length > 1 || (reply[0] !== YES && reply[0] !== NO))) {
      throw new Error('The server does not answer as PostgreSQL does');
    }
    if (way && reply && reply[0] === YES) {
      const { host } = this.#address;
      this.#socket = connectTls({ ...way, socket: this.#socket, host, servername: isIP(host) ? undefined : host });
      await once(
        this.#socket.on('error', () => undefined),
        'secureConnect',
      );
    }
    return this.#exchange(login);
  }

  #exchange(message: Buffer): Promise<Buffer> {
    const socket = this.#socket;
    return new Promise((resolve, reject) => {
      socket.once('error', reject).once('close', () => reject(new Error('The server closed the connection')));
      socket.once('data', (chunk) => {
        socket.pause();
        resolve(chunk);
      });
      socket.resume().write(message);
    });
  }
}
