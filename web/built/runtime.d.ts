/* tslint:disable */
/* eslint-disable */

export class Player {
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Runs the story for a moment, and tells whether it has more to do.
     */
    advance(): boolean;
    answer(typed: string): void;
    choose(position: number): void;
    delete(name: string, file: string): void;
    /**
     * Takes a line from the text box, which may be a slash command. If that is the job of one of
     * the page's buttons, it gives the button's id.
     */
    enter(line: string): string | undefined;
    /**
     * Whether saving under this typed name would replace a save.
     */
    hasSave(typed: string): boolean;
    interrupt(): void;
    loadNamed(name: string): void;
    loadText(name: string, text: string): void;
    load(name: string, file: string): void;
    /**
     * Continues the story's game, or starts one. `address` is the page's path on its site.
     */
    constructor(browser: import('../page/browser.js').Browser, address: string, title: string, paths: string[], texts: string[]);
    prepareToLeave(): void;
    progress(): string;
    /**
     * Takes the way to recover that has this position in the offer.
     */
    recover(position: number): void;
    redo(): void;
    restart(): void;
    saveText(): string | undefined;
    save(typed: string): void;
    /**
     * The list of saves, as JSON.
     */
    saves(): string;
    /**
     * The paragraphs of the stats page, as JSON.
     */
    stats(): string;
    stopWaiting(): void;
    tell(notice: string): void;
    transcript(): string;
    undo(): void;
    /**
     * What has changed since the last view, as JSON.
     */
    view(): string;
}

export type InitInput = RequestInfo | URL | Response | BufferSource | WebAssembly.Module;

export interface InitOutput {
    readonly memory: WebAssembly.Memory;
    readonly __wbg_player_free: (a: number, b: number) => void;
    readonly player_advance: (a: number) => number;
    readonly player_answer: (a: number, b: number, c: number) => void;
    readonly player_choose: (a: number, b: number) => void;
    readonly player_delete: (a: number, b: number, c: number, d: number, e: number) => void;
    readonly player_enter: (a: number, b: number, c: number) => [number, number];
    readonly player_hasSave: (a: number, b: number, c: number) => number;
    readonly player_interrupt: (a: number) => void;
    readonly player_load: (a: number, b: number, c: number, d: number, e: number) => void;
    readonly player_loadNamed: (a: number, b: number, c: number) => void;
    readonly player_loadText: (a: number, b: number, c: number, d: number, e: number) => void;
    readonly player_new: (a: any, b: number, c: number, d: number, e: number, f: number, g: number, h: number, i: number) => [number, number, number];
    readonly player_prepareToLeave: (a: number) => void;
    readonly player_progress: (a: number) => [number, number];
    readonly player_recover: (a: number, b: number) => void;
    readonly player_redo: (a: number) => void;
    readonly player_restart: (a: number) => void;
    readonly player_save: (a: number, b: number, c: number) => void;
    readonly player_saveText: (a: number) => [number, number];
    readonly player_saves: (a: number) => [number, number];
    readonly player_stats: (a: number) => [number, number];
    readonly player_stopWaiting: (a: number) => void;
    readonly player_tell: (a: number, b: number, c: number) => void;
    readonly player_transcript: (a: number) => [number, number];
    readonly player_undo: (a: number) => void;
    readonly player_view: (a: number) => [number, number];
    readonly __wbindgen_malloc: (a: number, b: number) => number;
    readonly __wbindgen_realloc: (a: number, b: number, c: number, d: number) => number;
    readonly __wbindgen_free: (a: number, b: number, c: number) => void;
    readonly __externref_table_alloc: () => number;
    readonly __wbindgen_externrefs: WebAssembly.Table;
    readonly __externref_drop_slice: (a: number, b: number) => void;
    readonly __externref_table_dealloc: (a: number) => void;
    readonly __wbindgen_start: () => void;
}

export type SyncInitInput = BufferSource | WebAssembly.Module;

/**
 * Instantiates the given `module`, which can either be bytes or
 * a precompiled `WebAssembly.Module`.
 *
 * @param {{ module: SyncInitInput }} module - Passing `SyncInitInput` directly is deprecated.
 *
 * @returns {InitOutput}
 */
export function initSync(module: { module: SyncInitInput } | SyncInitInput): InitOutput;

/**
 * If `module_or_path` is {RequestInfo} or {URL}, makes a request and
 * for everything else, calls `WebAssembly.instantiate` directly.
 *
 * @param {{ module_or_path: InitInput | Promise<InitInput> }} module_or_path - Passing `InitInput` directly is deprecated.
 *
 * @returns {Promise<InitOutput>}
 */
export default function __wbg_init (module_or_path: { module_or_path: InitInput | Promise<InitInput> } | InitInput | Promise<InitInput>): Promise<InitOutput>;
