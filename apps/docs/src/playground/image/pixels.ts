import { MorError } from '@mor/linalg';
import type { Sample } from './samples';

/** The longer side of a picture, in pixels. */
const SIDE = 384;

/** A test picture in shades of grey. */
export function paint({ at }: Sample): ImageData {
  const image = new ImageData(SIDE, SIDE);
  const coordinate = (pixel: number): number => (2 * pixel + 1) / SIDE - 1;
  for (let pixel = 0; pixel < SIDE * SIDE; pixel++) {
    const level = 255 * at(coordinate(pixel % SIDE), coordinate(Math.floor(pixel / SIDE)));
    image.data.set([level, level, level, 255], 4 * pixel);
  }
  return image;
}

/** The picture in a file, on white, and scaled down if it is large. */
export async function decodePicture(file: File): Promise<ImageData> {
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new MorError(
      'invalid-file',
      `${file.name} is not a picture that this browser reads. Save it as PNG or JPEG.`,
    );
  });
  const scale = Math.min(1, SIDE / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.max(1, Math.round(side * scale)));
  const context = new OffscreenCanvas(width, height).getContext('2d');
  if (!context)
    throw new MorError('unsupported', 'This browser cannot draw in a worker. Choose a test picture.');
  context.fillStyle = 'white';
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = 'high';
  context.drawImage(bitmap, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

/** The difference of two pictures, amplified about mid-grey, and its largest size in levels of 255. */
export function difference(
  first: ImageData,
  second: ImageData,
  gain: number,
): { image: ImageData; largest: number } {
  let largest = 0;
  const data = first.data.map((level, index) => {
    const change = second.data[index] - level;
    largest = Math.max(largest, Math.abs(change));
    return index % 4 === 3 ? 255 : 128 + gain * change;
  });
  return { image: new ImageData(data, first.width), largest };
}
