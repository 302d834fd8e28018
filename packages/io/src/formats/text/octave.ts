import { type Budget, damaged, requireWithin } from '../../limits.js';
import { fromRowMajor, structOf, type Value, type Variables } from '../../values.js';
import { sparseValue } from '../sparse-entries.js';
import { lineError, Lines, quote } from './characters.js';

const KEYWORD = /^[#%]\s*(\w+):\s*(.*)$/;

/** Whether the text is in Octave's own format, in which `# name:` and `# type:` open each variable. */
export function isOctaveText(text: string): boolean {
  return /^[ \t]*[#%] ?name: .*\n+[ \t]*[#%] ?type: /m.test(text.slice(0, 4096));
}

/** Reads what Octave's `save` writes by default. Objects, such as `ss` and `tf`, are read as structs. */
export function decodeOctaveText(text: string, budget: Budget): Variables {
  const parser = new OctaveParser(new Lines(text), budget);
  const variables = new Map<string, Value>();
  while (parser.skipToName()) variables.set(...parser.variable(1));
  return variables;
}

class OctaveParser {
  private readonly lines: Lines;
  private readonly budget: Budget;

  constructor(lines: Lines, budget: Budget) {
    this.lines = lines;
    this.budget = budget;
  }

  /** Skips comments up to the next variable. */
  skipToName(): boolean {
    for (let line; (line = this.lines.peek()) !== undefined; this.lines.next()) {
      if (this.isNext('name')) return true;
      if (/^[#%]/.test(line)) continue;
      this.lines.next();
      throw lineError(this.lines.number, `${quote(line)} stands where a new variable should begin.`);
    }
    return false;
  }

  variable(depth: number): [name: string, value: Value] {
    requireWithin('nesting', depth);
    this.budget.spend('values', 1);
    const name = this.keyword('name');
    return [name, this.value(this.keyword('type').replace(/^global /, ''), depth)];
  }

  private value(type: string, depth: number): Value {
    if (type === 'cell') return this.cell(depth);
    if (['scalar struct', 'struct', 'class'].includes(type)) return this.struct(type, depth);
    if (type.endsWith('string')) return this.text();
    if (type.endsWith('range')) return this.range();
    if (type.startsWith('sparse')) return this.sparse(type.includes('complex'));
    if (type === 'permutation matrix') return this.permutation();
    if (type.includes('diagonal')) return this.diagonal(type.includes('complex'));
    if (/(matrix|scalar|bool)$/.test(type))
      return this.dense(type.endsWith('matrix'), type.includes('complex'));
    // A function handle. The variables that it captured follow it, and must not pass for the file's own.
    while (this.lines.peek() !== undefined && !this.isNext('name')) {
      if (!this.isNext('length')) this.lines.next();
      else for (let left = this.count('length'); left > 0; left--) this.variable(depth + 1);
    }
    return { type: 'unreadable', reason: `It is an Octave ${type}, not numbers.` };
  }

  private dense(isMatrix: boolean, complex: boolean): Value {
    const byColumns = this.isNext('ndims');
    const shape = isMatrix ? this.shape() : [1, 1];
    const stored = this.numbers(this.budget.reserve(shape) * (complex ? 2 : 1));
    const [re, im] = deal(stored, complex ? 2 : 1).map((part) =>
      byColumns ? part : fromRowMajor(part, shape),
    );
    return { type: 'dense', shape, re, im };
  }

  private sparse(complex: boolean): Value {
    const count = this.count('nnz');
    const shape = this.shape();
    const width = complex ? 4 : 3;
    const [rowIndices, columnIndices, re, im] = deal(this.numbers(count * width), width);
    return sparseValue(shape, { rowIndices, columnIndices, re, im }, this.budget, 1);
  }

  private diagonal(complex: boolean): Value {
    const shape = this.shape();
    const width = complex ? 2 : 1;
    const [re, im] = deal(this.numbers(Math.min(...shape) * width), width);
    const indices = re.map((_, i) => i);
    return sparseValue(shape, { rowIndices: indices, columnIndices: indices, re, im }, this.budget);
  }

  private permutation(): Value {
    const size = this.count('size');
    const byColumns = this.keyword('orient') === 'c';
    const targets = this.numbers(size);
    const order = targets.map((_, i) => i + 1);
    const [rowIndices, columnIndices] = byColumns ? [targets, order] : [order, targets];
    return sparseValue([size, size], { rowIndices, columnIndices, re: order.map(() => 1) }, this.budget, 1);
  }

  private range(): Value {
    this.lines.next(); // "# base, limit, increment"
    const [base, limit, step] = this.numbers(3);
    // The slack keeps the end of a range such as 0:0.1:0.3. With no step, `limit` is the length.
    const length = step === 0 ? limit : Math.max(0, Math.floor(((limit - base) / step) * (1 + 1e-15)) + 1);
    const re = new Float64Array(this.budget.reserve([length])).map((_, i) => base + i * step);
    return { type: 'dense', shape: [1, length], re };
  }

  private text(): Value {
    if (this.isNext('ndims'))
      return { type: 'text', rows: [this.characters(this.budget.reserve(this.shape()))] };
    const length = this.budget.reserve([this.count('elements')], 'values');
    return { type: 'text', rows: Array.from({ length }, () => this.characters(this.count('length'))) };
  }

  /** Text of the given length in UTF-8 bytes, which may span lines. */
  private characters(bytes: number): string {
    const parts = [];
    for (let left = bytes, line; left > 0 && (line = this.lines.nextRaw()) !== undefined;) {
      parts.push(line);
      left -= new TextEncoder().encode(line).length + 1;
    }
    return parts.join('\n');
  }

  private cell(depth: number): Value {
    const shape = this.shape();
    const length = this.budget.reserve(shape, 'values');
    return { type: 'cell', shape, elements: Array.from({ length }, () => this.variable(depth + 1)[1]) };
  }

  private struct(type: string, depth: number): Value {
    if (type === 'class') this.keyword('classname');
    const shape = this.isNext('ndims') ? this.shape() : [1, 1];
    const fieldCount = this.budget.reserve([this.count('length')], 'values');
    const fields = Array.from({ length: fieldCount }, () => this.variable(depth + 1));
    if (type === 'scalar struct') return structOf(new Map(fields));
    // Each field of an array or object is a cell with one entry for each element.
    const length = this.budget.reserve(shape, 'values');
    const entry = (field: Value, k: number): Value => {
      if (field.type === 'cell' && k < field.elements.length) return field.elements[k];
      throw damaged('a field of a struct array is not as long as the array');
    };
    const elements = Array.from(
      { length },
      (_, k) => new Map(fields.map(([name, field]) => [name, entry(field, k)])),
    );
    return { type: 'struct', shape, elements };
  }

  private shape(): number[] {
    if (!this.isNext('ndims')) return [this.count('rows'), this.count('columns')];
    const rank = this.count('ndims');
    requireWithin('nesting', rank, 'An array');
    return [...this.numbers(rank)];
  }

  /** The next numbers, over as many lines as they take. A complex number, `(re,im)`, counts as two. */
  private numbers(count: number): Float64Array {
    requireWithin('entries', count);
    if (!(count >= 0 && count <= this.lines.remaining))
      throw damaged(`${count} numbers are announced at line ${this.lines.number}, and fewer follow`);
    const result = new Float64Array(count);
    for (let filled = 0; filled < count;) {
      const words = this.nextLine().match(/[^\s(),]+/g) ?? [];
      if (filled + words.length > count)
        throw lineError(this.lines.number, `there are more than the ${count} numbers announced.`);
      for (const word of words) result[filled++] = this.lines.parse(word);
    }
    return result;
  }

  private isNext(keyword: string): boolean {
    return KEYWORD.exec(this.lines.peek() ?? '')?.[1] === keyword;
  }

  private keyword(keyword: string): string {
    const line = this.nextLine();
    const [, found, value] = KEYWORD.exec(line) ?? [];
    if (found !== keyword)
      throw lineError(this.lines.number, `"# ${keyword}:" should stand here, not ${quote(line)}.`);
    return value;
  }

  private count(keyword: string): number {
    const text = this.keyword(keyword);
    if (!/^\d+$/.test(text)) throw lineError(this.lines.number, `${quote(text)} is not a count.`);
    return Number(text);
  }

  private nextLine(): string {
    const line = this.lines.next();
    if (line === undefined) throw damaged(`it ends at line ${this.lines.number}, inside a variable`);
    return line;
  }
}

/** Splits interleaved records into one list for each of their fields. */
function deal(records: Float64Array, width: number): Float64Array[] {
  return width === 1
    ? [records]
    : Array.from({ length: width }, (_, k) => records.filter((_, i) => i % width === k));
}
