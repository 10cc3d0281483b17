// AssemblyScript's number types, for TypeScript, which compiles this folder into the pure engine.
type i32 = number;
type f64 = number;
type bool = boolean;
