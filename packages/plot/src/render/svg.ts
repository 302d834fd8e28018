/** Makes an SVG element with attributes and children; a string child is text, never markup. */
export type MakeElement = (
  tag: string,
  attributes: Readonly<Record<string, string | number | undefined>>,
  ...children: (Node | string)[]
) => SVGElement;

/** The namespace of SVG. */
export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** The maker of SVG elements for a document. */
export function elementMaker(document: Document): MakeElement {
  return (tag, attributes, ...children) => {
    const element = document.createElementNS(SVG_NAMESPACE, tag);
    for (const [name, value] of Object.entries(attributes))
      if (value !== undefined) element.setAttribute(name, String(value));
    element.append(...children);
    return element;
  };
}
