import { type ReactNode, useEffect, useRef } from 'react';

export function Picture({ caption, image }: { caption: string; image: ImageData }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => canvas.current?.getContext('2d')?.putImageData(image, 0, 0), [image]);
  return (
    <figure>
      <canvas ref={canvas} width={image.width} height={image.height} role="img" aria-label={caption} />
      <figcaption>{caption}</figcaption>
    </figure>
  );
}
