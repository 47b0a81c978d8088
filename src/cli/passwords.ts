/** In a URL, up to the last `@` since a password may have one unescaped; and in a query or a `key=value` string. */
const PASSWORDS = [/(:\/\/[^:/]*:).+(@)/s, /(\b(?:\w*password|pwd)\d?=)[^&]+()/gi, /^([^:/\s]+:)(?!\/\/)\S+(@\S+)$/];

const masked = (arg: string): string => PASSWORDS.reduce((text, pattern) => text.replace(pattern, '$1***$2'), arg);

/** A message may quote an argument, or the value after its `=`, and that may be a URL in the wrong place. */
export const withoutPasswords = (text: string, args: readonly string[] = process.argv.slice(2)): string =>
  args
    .flatMap((arg) => [arg, arg.replace(/^--[\w-]+=/, '')])
    .reduce((hidden, arg) => (masked(arg) === arg ? hidden : hidden.replaceAll(arg, () => masked(arg))), text);
