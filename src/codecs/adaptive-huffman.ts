interface TreeNode {
  weight: number;
  /** The node's place in the order of weights. */
  rank: number;
  parent?: TreeNode;
  /** For a branch, the rank of its 0 child; the 1 child is ranked next. For a leaf, undefined. */
  firstChildRank?: number;
  symbol: number;
}

const MAX_WEIGHT = 0x8000;

/** The self-adjusting Huffman code of LZHUF. Ties must break just as in the encoder, or the two trees part ways. */
export class AdaptiveHuffman {
  /** Lightest first, so the root is last. */
  #ranked: TreeNode[] = [];

  constructor(symbolCount: number) {
    this.#build(Array.from({ length: symbolCount }, (_, symbol) => ({ weight: 1, rank: 0, symbol })));
  }

  decode(nextBit: () => number): number {
    const root = this.#at(this.#ranked.length - 1);
    let node = root;
    while (node.firstChildRank !== undefined) node = this.#at(node.firstChildRank + nextBit());
    if (root.weight === MAX_WEIGHT) this.#halveWeights();
    for (let grown: TreeNode | undefined = node; grown; grown = grown.parent) this.#grow(grown);
    return node.symbol;
  }

  #at(rank: number): TreeNode {
    return this.#ranked[rank] as TreeNode;
  }

  /** Pairs nodes off from the lightest, ranking each new branch after every node that is no heavier. */
  #build(leaves: TreeNode[]): void {
    this.#ranked = leaves;
    for (let first = 0; first + 1 < this.#ranked.length; first += 2) {
      const [zero, one] = [this.#at(first), this.#at(first + 1)];
      const branch: TreeNode = { weight: zero.weight + one.weight, rank: 0, firstChildRank: first, symbol: -1 };
      zero.parent = branch;
      one.parent = branch;
      this.#ranked.splice(this.#ranked.findLastIndex(({ weight }) => weight <= branch.weight) + 1, 0, branch);
    }
    for (const [rank, node] of this.#ranked.entries()) node.rank = rank;
  }

  #halveWeights(): void {
    const leaves = this.#ranked.filter((node) => node.firstChildRank === undefined);
    for (const leaf of leaves) leaf.weight = Math.ceil(leaf.weight / 2);
    this.#build(leaves);
  }

  /** Adds one to a node's weight, and trades its place with the last node that is now lighter. */
  #grow(node: TreeNode): void {
    node.weight++;
    let rank = node.rank;
    while (rank + 1 < this.#ranked.length && this.#at(rank + 1).weight < node.weight) rank++;
    if (rank === node.rank) return;
    const other = this.#at(rank);
    [node.rank, other.rank] = [other.rank, node.rank];
    [node.parent, other.parent] = [other.parent, node.parent];
    this.#ranked[node.rank] = node;
    this.#ranked[other.rank] = other;
  }
}
