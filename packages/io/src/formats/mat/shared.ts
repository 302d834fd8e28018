import type { TextValue, UnreadableValue } from '../../values.js';

/** The rows of a character matrix, from its UTF-16 code units in column-major order. */
export function characterMatrix(codes: ArrayLike<number>, height: number): TextValue {
  const rows = Array.from({ length: Math.min(height, codes.length) }, (_, i) => {
    let row = '';
    for (let p = i; p < codes.length; p += height) row += String.fromCharCode(codes[p]);
    return row;
  });
  return { type: 'text', rows };
}

/** An object whose contents only MATLAB can read. For a model, the reason holds the line that saves it openly. */
export function matlabObject(className: string): UnreadableValue {
  const advice = /^(ss|tf|zpk|dss|idss|idtf|genss|uss|pid)$/.test(className)
    ? "[A,B,C,D,Ts] = ssdata(sys); save('model.mat','A','B','C','D','Ts')"
    : /^(sparss|sss)$/.test(className)
      ? "A = sys.A; B = sys.B; C = sys.C; D = sys.D; E = sys.E; Ts = sys.Ts; save('model.mat','A','B','C','D','E','Ts')"
      : 'save its numbers as plain matrices';
  return {
    type: 'unreadable',
    reason: `It is a MATLAB ${className} object, whose storage is not documented. In MATLAB: ${advice}`,
  };
}
