import { extname, resolve } from 'node:path';
import { checkOutput, writeWhole } from '@mor/io/node';
import { UsageError } from '../usage-error.js';

/** A file that a command is to write. */
export interface Destination<Format extends string = string> {
  readonly path: string;
  readonly format: Format;
}

/** The files of one command. Each is checked before the long work, and none is an input or another output. */
export class Outputs {
  private readonly inputs: readonly string[];
  private readonly claimed: string[] = [];

  constructor(inputs: readonly (string | undefined)[]) {
    this.inputs = inputs.filter((input) => input !== undefined);
  }

  /** Checks that the path, if there is one, has one of these extensions and can be written. */
  claim<Format extends string>(path: string, formats: readonly Format[]): Promise<Destination<Format>>;
  claim<Format extends string>(
    path: string | undefined,
    formats: readonly Format[],
  ): Promise<Destination<Format> | undefined>;
  async claim<Format extends string>(
    path: string | undefined,
    formats: readonly Format[],
  ): Promise<Destination<Format> | undefined> {
    if (path === undefined) return undefined;
    const format = formats.find((known) => extname(path).toLowerCase() === `.${known}`);
    if (!format)
      throw new UsageError(
        `The name "${path}" must end in .${formats.join(', .').replace(/, (?=\S+$)/, ' or ')}: the extension chooses the format.`,
      );
    if (this.claimed.includes(resolve(path))) throw new UsageError(`${path} is named for two results.`);
    this.claimed.push(resolve(path));
    await checkOutput(path, { inputs: this.inputs });
    return { path, format };
  }

  /** Writes the files that are present, each whole or not at all. Their contents exist before the first is touched. */
  async write(
    ...files: readonly ({ path: string; contents: Uint8Array | string } | undefined)[]
  ): Promise<void> {
    for (const file of files) if (file) await writeWhole(file.path, file.contents, { inputs: this.inputs });
  }
}
