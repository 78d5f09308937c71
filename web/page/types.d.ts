// The JSON that the runtime gives. web/runtime/src/view.rs says what each field means.

export interface View {
  first: number;
  from: number;
  paragraphs: Paragraph[];
  turnStart: number;
  status: string;
  notices: string[];
  prompt: Prompt;
  canUndo: boolean;
  canRedo: boolean;
  hasStats: boolean;
}

export interface Paragraph {
  kind: "said" | "heading" | "answer" | "problem" | "ending";
  spans: { text: string; italic: boolean; strong: boolean }[];
}

export type Prompt =
  | { kind: "running" }
  | { kind: "waiting"; milliseconds: number }
  | { kind: "asking"; suggestions: string[] }
  | { kind: "choosing"; options: MenuOption[] }
  | { kind: "ended"; tally: string | null; found: string[] }
  | { kind: "recovering"; explanation: string; ways: string[] };

export interface MenuOption {
  label: string;
  position: number | null;
  wasPicked: boolean;
}

export interface ListedSave {
  name: string;
  file: string;
  isNamed: boolean;
  description: string;
  preview: string;
}

/** Does something to the game, and then shows how it stands. */
export type Act = (action: (player: import("../built/runtime.js").Player) => void) => void;
