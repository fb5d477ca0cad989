import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";

interface Field<T> {
  label: string;
  value: T;
  onChange(value: T): void;
}

export function Toggle({ label, value, onChange }: Field<boolean>) {
  return (
    <label class="toggle">
      <input type="checkbox" checked={value} onChange={(e) => onChange(e.currentTarget.checked)} />
      <span>{label}</span>
    </label>
  );
}

interface NumberProps extends Field<number> {
  min?: number;
  max?: number;
  /** What an empty field means. Its value is then 0. */
  empty?: string;
}

export function NumberField({ label, value, onChange, min = 1, max, empty }: NumberProps) {
  // What is being typed stays as it is, though it may not be a number yet.
  const [draft, setDraft] = useState<string | null>(null);
  const typed = draft !== null && Number(draft) === value;
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="number"
        inputMode="numeric"
        {...{ min, max: max ?? 1e9 }}
        required={!empty}
        placeholder={empty}
        value={typed ? draft : empty && !value ? "" : value}
        onInput={({ currentTarget: { value: text } }) => {
          setDraft(text);
          onChange(Number(text));
        }}
      />
    </label>
  );
}

interface TextProps extends Field<string> {
  placeholder?: string;
  required?: boolean;
  pattern?: string;
}

export function TextField({ label, value, onChange, ...rest }: TextProps) {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        value={value}
        autocomplete="off"
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
        {...rest}
      />
    </label>
  );
}

export function Select<T extends string>(props: Field<T> & { choices: [T, string][] }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      <select
        id={id}
        value={props.value}
        onChange={(e) => props.onChange(e.currentTarget.value as T)}
      >
        {props.choices.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export function More({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <details class="more">
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}

interface FileProps {
  multiple?: boolean;
  onFiles(files: File[]): void;
  children: ComponentChildren;
}

/** Takes files by dropping or by choosing. */
export function FileDrop({ multiple, onFiles, children }: FileProps) {
  const [over, setOver] = useState(false);
  const hover = (event: DragEvent, inside: boolean) => {
    event.preventDefault();
    setOver(inside);
  };
  return (
    <label
      class={over ? "drop over" : "drop"}
      onDragOver={(event) => hover(event, true)}
      onDragLeave={(event) => hover(event, false)}
      onDrop={(event) => {
        hover(event, false);
        onFiles([...(event.dataTransfer?.files ?? [])]);
      }}
    >
      <input
        class="unseen"
        type="file"
        multiple={multiple}
        onChange={({ currentTarget: input }) => {
          onFiles([...(input.files ?? [])]);
          input.value = "";
        }}
      />
      {children}
    </label>
  );
}
