declare module "virtual:examples" {
  const examples: [import("../build/examples.js").Example, ...import("../build/examples.js").Example[]];
  export default examples;
}
