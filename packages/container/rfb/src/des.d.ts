// des.js ships no types.
declare module "des.js" {
  const library: {
    DES: {
      create(options: { type: "encrypt" | "decrypt"; key: Uint8Array; padding: false }): {
        final(blocks: Uint8Array): number[];
      };
    };
  };
  export default library;
}
