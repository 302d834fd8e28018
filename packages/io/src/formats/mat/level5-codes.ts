/** The types of data elements in a level 5 MAT file. */
export const ElementType = {
  int8: 1,
  uint8: 2,
  int16: 3,
  uint16: 4,
  int32: 5,
  uint32: 6,
  single: 7,
  double: 9,
  int64: 12,
  uint64: 13,
  matrix: 14,
  compressed: 15,
  utf8: 16,
  utf16: 17,
  utf32: 18,
} as const;

/** The classes of arrays. Those from `double` to `uint64` are numeric. */
export const ArrayClass = {
  cell: 1,
  struct: 2,
  object: 3,
  char: 4,
  sparse: 5,
  double: 6,
  uint64: 15,
  function: 16,
  opaque: 17,
} as const;

/** The array flag for an imaginary part. */
export const COMPLEX_FLAG = 0x800;

/** The array flag for logical values. */
export const LOGICAL_FLAG = 0x200;

/** The length of the file header, which ends with the version and the byte-order mark. */
export const HEADER_BYTES = 128;
