/** A reader over the tokens of a small language: SOQL, a formula or filter logic. */
export interface Tokens {
  peek(): string | undefined;
  next(): string;
  /** Takes the next token if it is one of these words, in any letter case, and gives the word. */
  accept(...words: string[]): string | undefined;
  expect(word: string): void;
  expectEnd(): void;
  /** Runs a parser one level deeper, refusing nesting that would exhaust the stack. */
  nested<T>(parse: () => T): T;
  unexpected(token?: string): Error;
}

const MAX_NESTING = 100;

/** `pattern` matches one token and must end in a catch-all, so that nothing is skipped. */
export function tokenize(source: string, pattern: RegExp, fail: (problem: string) => Error): Tokens {
  const tokens = source.match(pattern) ?? [];
  let position = 0;
  let depth = 0;
  const reader: Tokens = {
    peek: () => tokens[position],
    next() {
      const token = tokens[position];
      if (token === undefined) throw reader.unexpected();
      position++;
      return token;
    },
    accept(...words) {
      const word = words.find((each) => each === tokens[position]?.toUpperCase());
      if (word) position++;
      return word;
    },
    expect(word) {
      if (!reader.accept(word)) throw reader.unexpected();
    },
    expectEnd() {
      if (position < tokens.length) throw reader.unexpected();
    },
    nested(parse) {
      if (++depth > MAX_NESTING) throw fail('too deeply nested');
      const result = parse();
      depth--;
      return result;
    },
    unexpected: (token = tokens[position]) => fail(`unexpected token: ${token ?? '<EOF>'}`),
  };
  return reader;
}

export function separated<T>(tokens: Tokens, separator: string, item: () => T): T[] {
  const items = [item()];
  while (tokens.accept(separator)) items.push(item());
  return items;
}
