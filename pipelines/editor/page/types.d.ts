// What the server sends, and what the page keeps. Every length is in the case's own unit.

/** The tables of a case file, or any value in them. They need not be sound. */
// biome-ignore lint/suspicious/noExplicitAny: a user's file can hold anything
type Data = any;
type Path = (string | number)[];
type Point = number[];
type Fault = { key: string; text: string };
type Units = Record<string, { label: string; size: number }>;

type Form = {
  kind: "number" | "text" | "choice" | "flag" | "table" | "vector" | "list" | "map";
  key: string;
  meaning: string;
  required: boolean;
  default: string | number | boolean | null;
  dimension: string;
  options: string[];
  upward: boolean;
  fields: Form[];
};

type Setup = {
  plane: Form;
  space: Form;
  tabs: Record<string, string[]>;
  examples: Record<string, string>;
  starters: string[];
  unitSystems: string[];
};

type Status = {
  version: number;
  name: string;
  folder: string;
  home: string;
  argument: string | null;
  hasFile: boolean;
  saved: boolean;
  edited: boolean;
  restored: boolean;
  changedOnDisk: boolean;
  missing: boolean;
  draftFault: string;
  stamp: string;
};

/** Unsaved edits that another editor left on disk. `changed` is in seconds. */
type Draft = { id: string; name: string; changed: number };

/** Edits that only this browser has, `from` the input that the server last had. `changed` is in ms. */
type Unsent = { slot: string; name: string; folder: string; data: Data; from: Data; changed: number };

/** The factored forces on a plate. It has none if another row at the same place shows their sum. */
type Acting = { force?: number[]; moment?: number | number[] };

type Shape = { outline: Point[]; openings: Point[][]; circles: { at: Point; diameter: number }[] };

type Review = {
  fault: Fault | null;
  inSpace: boolean;
  units: Units;
  shape: Shape | null;
  lengths: Record<string, number>;
  profiles: Record<string, Record<string, number>>;
  tablesLoadCases: string[];
  /** By combination, and by the key of a row. */
  acting: Record<string, Record<string, Acting>>;
  stamp: string;
};

type Opened = { status: Status; data: Data; review: Review };
type Starter = { form: Form; values: Data; units: Units; fault?: Fault; data?: Data; review?: Review };

type Check = {
  subject: string;
  name: string;
  clause: string;
  doubt?: string;
  demand?: string;
  capacity?: string;
  formula?: string;
  numbers?: string;
  ratio: number;
  ofStrength: boolean;
  ok: boolean;
};

type Rated = { id: string; ratio: number | null; fails: boolean; facts: string[] };
type TrussNode = Rated & { at: Point; zone: Point[] | null; leftOver: { way: Point; text: string } | null };
type TrussMember = Rated & { nodes: number[]; kind: "tie" | "strut" | "idle"; force: string; band: Point[] | null };

type Truss = {
  nodes: TrussNode[];
  members: TrussMember[];
  checks: Check[];
  fault: string;
  notes: string[];
  hasBars: boolean;
  rows: { nodes: Data[]; members: Data[] };
};

type FieldImage = { axes: number[]; low: Point; high: Point; counts: number[]; shades: string };
type Field = { limit: string; images: FieldImage[]; trajectories: { tension: boolean; points: Point[] }[] };
/** `loads` names the load case whose loads it has, and `folder` is that of its own files. */
type LoadCase = {
  name: string;
  loads: string;
  ok?: boolean;
  facts?: string[];
  folder?: string;
  field?: Field | null;
  truss?: Truss | null;
};
type Bars = { mark: string; purpose: string; callout: string; diameter: number; lines: Point[][] };
type Verdict = {
  ok: boolean;
  replaced: boolean;
  text: string;
  basis: string;
  notChecked: string[];
  warnings: string[];
};
type Files = { id: string; folder: string; names: string[] };
type Alternative = { truss: Truss; energy: string; steel: string; ok: boolean };

/** One line of a job's stream. */
type News = {
  progress?: string;
  loadCases?: LoadCase[];
  steerable?: boolean;
  cage?: Bars[];
  verdict?: Verdict;
  files?: Files;
  alternatives?: Record<string, Alternative[]>;
  shape?: Shape;
  notes?: string[];
  fault?: Fault;
  invalid?: Record<string, Fault>;
  end?: boolean;
};

/** The input that something was worked out from, with the stamp of the files that it names. */
type Source = { data: Data; stamp: string };

/** A run fills it in stages. Until it ends, its verdict is that of the run before. */
type Result = {
  source: Source;
  review: Review;
  loadCases: LoadCase[];
  cage: Bars[];
  steerable: boolean;
  fault: Fault | null;
  /** By load case, what is wrong with its drawn truss. */
  invalid: Record<string, Fault>;
  verdict: (Verdict & { source: Source }) | null;
  files: Files | null;
  /** The case has been saved under another name than its files bear. */
  isRenamed?: boolean;
};

type Command = "run" | "check" | "verify";
type Job = { progress: string; began: number; stop: () => void };

/** A part of the input, by its key; or a node, a member or a mark of bars, by its id. */
type Chosen = { key: string; subject?: undefined } | { subject: string; key?: undefined };

/** What a press on the sheet takes hold of: some points of the input, which may move only `along` one line. */
type Grip = Chosen & { points?: Path[]; along?: Point; insert?: Point };

/** A part of the input as it is drawn. A plate in the plane has the `inward` normal of its face. */
type Part = {
  kind: "outline" | "opening" | "circle" | "region" | "tendon" | "support" | "load" | "cut" | "section" | "bar";
  path: Path;
  points: Point[];
  row: Data;
  levels?: number[];
  at?: Point;
  inward?: Point;
  fixed?: boolean;
};

type View = "plan" | "front" | "side" | "turning";
type Camera = {
  view: View;
  centre: Point;
  scale: number;
  turn: number;
  tilt: number;
  width: number;
  height: number;
  /** It keeps the whole member in view until the user zooms, pans or draws. */
  fits: boolean;
};

type Snap = { at: Point; guides: Point[] };
type Child = Virtual | string | false | null | undefined | Child[];
type Virtual = { tag: string; props: Record<string, Data>; children: (Virtual | string)[] };
type Notice = { text: string; bad?: boolean; actions?: Record<string, () => void> };

/** What a set of fields reads and writes: the case, or a short form's values. */
type Binding = {
  id: string;
  data: Data;
  units: Units;
  fault: Fault | null;
  /** The axis that points up, if its forces have parts. */
  up?: number;
  change: (edit: (data: Data) => void, path: Path) => void;
};

/** One input of a table: its `path` from the row, and the `vector` that it is a part of. */
type Column = { label: string; path: Path; form: Form; meaning: string; vector?: Form };
