/** The length of the UTF-8 sequence that starts with the high byte at `at`, or 0 if there is none. */
export function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  // The second byte's range rules out surrogates and overlong forms.
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (lead < 0xc2 || lead > 0xf4 || !(bytes[at + 1] >= least && bytes[at + 1] <= most)) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}
