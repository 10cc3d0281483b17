import "splinode/fallback";

export { solveSaved } from "./saved.js";
