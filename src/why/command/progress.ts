/** The runs so far, on standard error. A terminal gets one line that changes, and a log a line for each stage. */
import { printable, truncate } from '../../runtime/text.js';

const CLEAR_LINE = '\r\x1b[2K';

export class Progress {
  private purpose = '';

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show(run: number, purpose: string): void {
    const { stream } = this;
    const line = `run ${run}: ${printable(purpose)}`;
    if (stream.isTTY) stream.write(CLEAR_LINE + truncate(line, (stream.columns || 80) - 1));
    else if (purpose !== this.purpose) stream.write(`${line}\n`);
    this.purpose = purpose;
  }

  end(): void {
    if (this.purpose) this.stream.write(this.stream.isTTY ? CLEAR_LINE : '\n');
  }
}
