import { type Command, forEachChild, parse, type SyntaxNode, type Word } from "unbash";

/** A shell script, read and not run. */
export interface ShellSyntax {
  /** Every node with the one above it, in source order, those inside substitutions included. */
  nodes: {
    node: SyntaxNode;
    parent: SyntaxNode | undefined /** False inside escaped backticks. */;
    positioned: boolean;
  }[];
  /** Every simple command. */
  commands: Command[];
  /** Whether it all parsed. If not, a shell may read it in another way. */
  sound: boolean;
}

/** Parses a script, with no recursion that its nesting could overflow. */
export function readShell(script: string): ShellSyntax {
  const syntax: ShellSyntax = { nodes: [], commands: [], sound: true };
  const pending: ShellSyntax["nodes"] = [{ node: parse(script), parent: undefined, positioned: true }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node } = next;
    syntax.nodes.push(next);
    if (node.type === "Command") syntax.commands.push(node);
    if (node.type === "Script" && node.errors?.length) syntax.sound = false;
    const positioned = next.positioned && !(node.type === "Script" && node.source !== undefined);
    const children: SyntaxNode[] = [];
    forEachChild(node, (child) => void children.push(child));
    for (const child of children.reverse()) pending.push({ node: child, parent: node, positioned });
  }
  return syntax;
}

/** A command's name and arguments, without its assignments and redirections. */
export function wordsOf({ name, args }: Command): Word[] {
  return name ? [name, ...args.filter((word) => word.type === "Word")] : [];
}

/** One shell word that stands for exactly this text. */
export function quoteForShell(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
