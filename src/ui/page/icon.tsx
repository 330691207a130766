/** Line icons on a 16 by 16 grid. They are drawn here because symbols in fonts differ between systems. */

const PATHS = {
  undo: "M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "M10 3l3 3l-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9",
  up: "M4 10l4-4l4 4",
  down: "M4 6l4 4l4-4",
  remove: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  fit: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3",
};

interface Props {
  readonly icon: keyof typeof PATHS;
  readonly label: string;
  readonly title?: string;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

export function IconButton({ icon, label, title = label, ...rest }: Props) {
  return (
    <button type="button" class="icon" aria-label={label} title={title} {...rest}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={PATHS[icon]} />
      </svg>
    </button>
  );
}
