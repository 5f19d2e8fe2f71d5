// The repository's grammars and programs, each with an input.

import { byId } from "./dom";

export interface Sample {
  name: string;
  text: string;
  input: string;
}

const files = import.meta.glob<string>(
  ["../../*/*.atg", "../../*/sample.*", "../../programs/*.{mj,in}", "../../../mj-attrgrammar/*.atg", "../samples/*"],
  { query: "?raw", import: "default", eager: true },
);

function sample(path: string, input = ""): Sample {
  const text = files[path];
  if (text === undefined) throw new Error(`there is no sample ${path}`);
  return { name: path.replace(/.*\//, ""), text, input: files[input] ?? "" };
}

export const grammars = [
  sample("../../tree/Tree.atg", "../../tree/sample.txt"),
  sample("../../phonebook/PhoneBook.atg", "../../phonebook/sample.txt"),
  sample("../../json/Json.atg", "../../json/sample.json"),
  sample("../../minila/Minila.atg", "../../minila/sample.txt"),
  sample("../../minijava/MiniJava.atg", "../../minijava/sample.txt"),
  sample("../../../mj-attrgrammar/MicroJava.atg", "../samples/Squares.mj"),
  sample("../../lua/Lua.atg", "../../lua/sample.lua"),
  sample("../../cocol/Cocol.atg", "../../tree/Tree.atg"),
  sample("../../grammars/Python.atg", "../samples/python.txt"),
  sample("../../grammars/JavaScript.atg", "../samples/javascript.txt"),
  sample("../../grammars/Toml.atg", "../samples/toml.txt"),
];

export const programs = [
  sample("../samples/Squares.mj", "../samples/Squares.in"),
  ...["Calculator", "Mandelbrot", "Pi", "Sudoku"].map((name) =>
    sample(`../../programs/${name}.mj`, `../../programs/${name}.in`),
  ),
];

export function offer(id: string, samples: Sample[], onChoice: (sample: Sample) => void): void {
  const menu = byId<HTMLSelectElement>(id);
  menu.append(new Option("Samples"), ...samples.map(({ name }) => new Option(name)));
  menu.onchange = () => {
    const chosen = samples[menu.selectedIndex - 1];
    if (chosen) onChoice(chosen);
  };
  // After an edit, the same sample can be chosen again.
  menu.onblur = () => (menu.selectedIndex = 0);
}
