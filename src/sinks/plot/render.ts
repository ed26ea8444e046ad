import type { TopLevelSpec } from "vega-lite";
import { systemCode, WeirError } from "../../errors/weir-error.js";
import { printable } from "./labels.js";

/** Loads vega and vega-lite, and gives a function from a specification to SVG. */
export async function loadRenderer(): Promise<(spec: TopLevelSpec) => Promise<string>> {
  const [vega, vegaLite] = await Promise.all([import("vega"), import("vega-lite")]).catch((cause: unknown) => {
    if (systemCode(cause) !== "ERR_MODULE_NOT_FOUND") throw cause;
    const reason =
      "plots in SVG and HTML need the packages vega and vega-lite. Install them beside weir-streams: npm install vega@6 vega-lite@6";
    throw new WeirError("MISSING_PACKAGE", reason, { cause });
  });
  return async (spec) => {
    // Left to itself, vega prints a failure and draws what it can.
    let failure: unknown;
    const logger = vega.logger(vega.None);
    logger.error = (error: unknown) => {
      failure ??= error;
      return logger;
    };
    const view = new vega.View(vega.parse(vegaLite.compile(spec, { logger }).spec), { renderer: "none", logger });
    try {
      await view.runAsync();
      // Gradients are numbered from a counter that would otherwise run on from the previous plot.
      vega.resetSVGDefIds();
      const svg = await view.toSVG();
      if (failure !== undefined) throw failure;
      return `${svg}\n`;
    } finally {
      view.finalize();
    }
  };
}

/** A page around an SVG. It has no script and may load nothing; a mark's description becomes its tooltip. */
export function htmlPage(svg: string, title: string): string {
  const withTips = svg.replace(/<path( aria-label="([^"]*)"[^>]*)\/>/g, "<path$1><title>$2</title></path>");
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${printable(title).replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`)}</title>
<style>
body { margin: 2rem 1rem; background: white; text-align: center; }
svg { max-width: 100%; height: auto; }
path:has(title):hover { filter: brightness(0.85); }
</style>
</head>
<body>
${withTips}</body>
</html>
`;
}
