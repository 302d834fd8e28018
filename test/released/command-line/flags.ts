import { mor } from './mor.js';

/** The commands that the help lists. */
export async function commandNames(): Promise<string[]> {
  const [, section] = /^Commands:\n(.*?)\n\n/ms.exec(await mor('--help')) ?? [];
  return Array.from(section.matchAll(/^ {2}([\w-]+)/gm), ([, name]) => name);
}

/**
 * Every way to write a flag of a command, or of `mor` itself, that its help lists: `--json` takes no value,
 * `--output <value>` takes one, `-o = --output` is a short form, and `--norm h2` is a choice.
 */
export async function flagForms(command: readonly string[]): Promise<string[]> {
  const help = await mor(...command, '--help');
  const unwrapped = help.replace(/\n {3,}/g, ' ');
  const flags = unwrapped.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <\S+>| \[\S+\])?(.*)/gm);
  return [...flags].flatMap(([, short, long, value = '', description]) => {
    const [, choices = ''] = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(description) ?? [];
    return [
      long + value.replace(/(?<=[<[]).*(?=[>\]])/, 'value'),
      ...(short ? [`${short} = ${long}`] : []),
      ...JSON.parse(`[${choices}]`).map((choice: string) => `${long} ${choice}`),
    ];
  });
}
