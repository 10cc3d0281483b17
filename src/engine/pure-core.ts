/** The core run as TypeScript. The build bundles it on its own, so that an entry can go without it. */
import * as abi from "../../assembly/index";
import { heap } from "../../assembly/memory";

export const core = { ...abi };
export const view = (): Float64Array => heap;
