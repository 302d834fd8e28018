import type { Root } from 'mdast';

/** GitHub displays a paragraph that is one `$$…$$`. remark-math does so only if the dollars have lines of their own. */
export function remarkDisplayMath(): (tree: Root, source: unknown) => void {
  return (tree, source) => {
    for (const node of tree.children) {
      if (node.type !== 'paragraph' || node.children.length !== 1) continue;
      if (!String(source).startsWith('$$', node.position?.start.offset)) continue;
      Object.assign(node.children[0].data ?? {}, { hProperties: { className: ['math-display'] } });
    }
  };
}
