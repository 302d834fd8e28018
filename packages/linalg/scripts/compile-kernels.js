// Compiles assembly/ to WebAssembly and embeds it, so that the package loads with no file access.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let binary;
const options = '--outFile kernels.wasm -O3 --enable simd --runtime stub --noAssert --use abort=';
// Vectors never cross to JavaScript (112), and addresses are always 32 bits (201).
const silenced = ['--disableWarning', '112', '--disableWarning', '201'];
const { error } = await asc.main(['assembly/index.ts', ...options.split(' '), ...silenced], {
  stderr: process.stderr,
  writeFile: (_name, contents) => (binary = contents),
});
if (error) process.exit(1);

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/kernel-binary.ts',
  `/** The compiled kernels, in base64. */\nexport const kernelBinary: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
