const pairs = (characters: string, commands: string): [string, string][] =>
  commands.split(" ").map((command, i) => [[...characters][i], `$${command}$`]);

const COMMANDS = new Map<string, string>([
  ["\\", "\\textbackslash{}"],
  ["^", "\\textasciicircum{}"],
  ["~", "\\textasciitilde{}"],
  ["<", "\\textless{}"],
  [">", "\\textgreater{}"],
  ["|", "\\textbar{}"],
  ...[..."{}$&#%_"].map((character): [string, string] => [character, `\\${character}`]),
  ...pairs(
    "αβγδεζηθικλμµνξοπρςστυφϕχψω",
    String.raw`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \phi \chi \psi \omega`,
  ),
  ...pairs("ΓΔΘΛΞΠΣΥΦΨΩ", String.raw`\Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega`),
  ...pairs(
    "×∞−±≤≥≠≈→←·⊕∈√‖′",
    String.raw`\times \infty - \pm \leq \geq \neq \approx \rightarrow \leftarrow \cdot \oplus \in \surd \| '`,
  ),
  ...pairs("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "^0 ^1 ^2 ^3 ^4 ^5 ^6 ^7 ^8 ^9 ^-"),
  ...pairs("₀₁₂₃₄₅₆₇₈₉", "_0 _1 _2 _3 _4 _5 _6 _7 _8 _9"),
]);

/** What pdflatex sets as it is, in its default font encoding. */
const NATIVE = /[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ°–—‘’“”…ĆćČčĚěŁłŃńŘřŚśŠšŹ-ž]/;

/** Users' text as one LaTeX group. A character that pdflatex has no glyph for is written as its code, [U+4E2D]. */
export function latex(text: string): string {
  const codeOf = (character: string): string =>
    `[U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}]`;
  const characters = [...text.normalize().replace(/\s+/g, " ")];
  return `{${characters.map((each) => COMMANDS.get(each) ?? (NATIVE.test(each) ? each : codeOf(each))).join("")}}`;
}
