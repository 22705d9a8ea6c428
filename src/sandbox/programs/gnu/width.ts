const NO_WIDTH = /(?!\xad)[\p{Mn}\p{Me}\p{Cf}\p{Cc}\u1160-\u11ff]/gu;
const WIDE =
  /(?!\p{RI})[\p{EPres}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3ffff}]/gu;

/** How many columns of a terminal a text takes. */
export function widthOf(text: string): number {
  const visible = text.replace(NO_WIDTH, "");
  return visible.replace(WIDE, "..").replace(/[\u{10000}-\u{10ffff}]/gu, ".").length;
}
