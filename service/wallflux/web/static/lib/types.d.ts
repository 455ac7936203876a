// The types that every script may use without importing them.

/** A request or an answer, or a part of one. `/openapi.json` describes its members. */
type Json = Record<string, any>;

type Handler = (event: any) => any;
type Attributes = Record<string, string | number | boolean | null | undefined | Handler | Json>;
type Tag = { name: string; attributes: Attributes; children: Child[] };
/** What can be drawn. A function is called once the rest of the view has been built. */
type Child = Tag | Node | string | number | boolean | null | undefined | Child[] | (() => Child);

/** One error of a refusal. */
type Fault = { pointer: string; detail: string; message_id?: string; values?: Json };

/** A value with its text, or a heading with its choices. */
type Choice = [value: string | number, text: string | Choice[]];
type Form = ReturnType<typeof import("./form.js").formOf>;
