// The entry for a `require` that cannot load ES modules.
throw new Error(
  'nninf is an ES module, which this require() cannot load. Use import or await import("nninf"), ' +
    "or the require() of Node 20.19, 22.12 or later.",
);
