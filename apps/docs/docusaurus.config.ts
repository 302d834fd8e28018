import type { Config, Plugin, PluginOptions } from '@docusaurus/types';
import { themes } from 'prism-react-renderer';
import rehypeKatex from 'rehype-katex';
import remarkMath from 'remark-math';
import { remarkDisplayMath } from './plugins/display-math';

const site = new URL(process.env.MOR_SITE_URL ?? 'http://localhost:3000/');
const manual = '../../docs';
const reference = 'generated/reference';

const bundling = (): Plugin => ({
  name: 'bundling',
  configureWebpack: (_config, isServer) =>
    isServer
      ? // Pages are rendered ahead of time without their workers.
        { module: { parser: { javascript: { worker: false, url: false } } } }
      : // The DOM of @mor/plot/static looks for this native module, and does without it.
        { resolve: { alias: { canvas: false } } },
});

const search: PluginOptions = {
  hashed: true,
  indexBlog: false,
  docsRouteBasePath: ['docs', 'reference'],
  docsDir: [manual, reference],
  explicitSearchResultPath: true,
};

export default {
  title: 'mor',
  tagline: 'Model order reduction and fractional-order control for TypeScript',
  favicon: 'logo.svg',
  url: site.origin,
  baseUrl: site.pathname,
  trailingSlash: true,
  onBrokenLinks: 'throw',
  onBrokenAnchors: 'throw',
  onDuplicateRoutes: 'throw',
  future: {
    faster: {
      rspackBundler: true,
      swcJsLoader: true,
      swcJsMinimizer: true,
      swcHtmlMinimizer: true,
      lightningCssMinimizer: true,
      mdxCrossCompilerCache: true,
      // A cached page keeps its links as they were, also when their targets have come or gone.
      rspackPersistentCache: false,
    },
  },
  markdown: {
    format: 'md',
    emoji: false,
    hooks: { onBrokenMarkdownLinks: 'throw', onBrokenMarkdownImages: 'throw' },
  },
  plugins: [
    [
      '@docusaurus/plugin-content-docs',
      {
        path: manual,
        sidebarPath: './sidebars.ts',
        remarkPlugins: [remarkMath, remarkDisplayMath],
        rehypePlugins: [rehypeKatex],
      },
    ],
    ['@docusaurus/plugin-content-docs', { id: 'reference', path: reference, routeBasePath: 'reference' }],
    '@docusaurus/plugin-content-pages',
    bundling,
  ],
  themes: [
    [
      '@docusaurus/theme-classic',
      { customCss: [require.resolve('katex/dist/katex.min.css'), './src/css/site.css'] },
    ],
    ['@easyops-cn/docusaurus-search-local', search],
  ],
  themeConfig: {
    colorMode: { respectPrefersColorScheme: true },
    navbar: {
      title: 'mor',
      logo: { alt: '', src: 'logo.svg' },
      items: [
        { type: 'docSidebar', sidebarId: 'manual', label: 'Manual' },
        { to: '/reference', label: 'Reference' },
        { to: '/playground', label: 'Playground' },
      ],
    },
    footer: { copyright: 'MIT licence. The examples and the playground run in your browser.' },
    prism: {
      theme: { ...themes.vsLight, plain: { color: '#1c1e21', backgroundColor: '#f6f8fa' } },
      darkTheme: { ...themes.vsDark, plain: { color: '#e3e3e3', backgroundColor: '#26282b' } },
      additionalLanguages: ['bash', 'matlab'],
    },
  },
} satisfies Config;
