const SCOPE = /^[a-z][a-z\d_-]*:(?:[a-z][a-z\d_-]*|\*)$/;

/** Whether a text is `namespace:action` or `namespace:*`. */
export function isScope(text: string): boolean {
  return SCOPE.test(text);
}

/**
 * The required scopes that a caller lacks. If `held` is `undefined`, scopes are not enforced. An empty list has no
 * scopes.
 */
export function missingScopes(required: readonly string[], held: readonly string[] | undefined): string[] {
  if (!held) return [];
  const isHeld = (scope: string) => held.includes(scope) || held.includes(scope.replace(/:.*/, ":*"));
  return required.filter((scope) => !isScope(scope) || !isHeld(scope));
}
