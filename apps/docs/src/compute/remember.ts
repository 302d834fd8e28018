/** A cache of one value, computed anew whenever the key changes. It keeps the costly step while a slider moves. */
export function rememberLast<Value>(): (key: unknown, compute: () => Value) => Value {
  let last: { key: string; value: Value } | undefined;
  return (key, compute) => {
    const text = JSON.stringify(key);
    if (last?.key !== text) last = { key: text, value: compute() };
    return last.value;
  };
}
