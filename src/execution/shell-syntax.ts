import { type Command, forEachChild, parse, type SyntaxNode, type Word } from "unbash";

/** A parsed shell script. */
export interface ShellSyntax {
  /** Every node with its parent, in source order, including the nodes inside substitutions. */
  nodes: {
    node: SyntaxNode;
    parent: SyntaxNode | undefined;
    /** Whether the node's offsets refer to the original script. This is false inside escaped backticks. */
    positioned: boolean;
  }[];
  /** Every simple command. */
  commands: Command[];
  /** Whether the whole script parsed without errors. If not, a real shell may interpret it differently. */
  sound: boolean;
}

/** Parses a script. The tree is walked without recursion, so deep nesting cannot overflow the stack here. */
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

/** Returns a command's name and arguments, without its assignments and redirections. */
export function wordsOf({ name, args }: Command): Word[] {
  return name ? [name, ...args.filter((word) => word.type === "Word")] : [];
}

/** Quotes text so that a shell reads it as one literal word. */
export function quoteForShell(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
