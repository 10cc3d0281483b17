// Builds the playground into examples/playground/dist, a static site, and serves it to this computer alone.
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

const config = { root: fileURLToPath(new URL(".", import.meta.url)), base: "./", configFile: false, logLevel: "warn" };

await build(config);
const server = await preview({ ...config, preview: { host: "localhost", port: Number(process.env.PORT ?? 4173) } });
console.log(`The playground is at ${server.resolvedUrls.local[0]}`);
