import type { LucideIcon } from "lucide-preact";
import type { JSX } from "preact";

interface Props {
  label: string;
  icon: LucideIcon;
  onClick(): void;
  /** Makes it a toggle. */
  pressed?: boolean;
  disabled?: boolean;
}

export function IconButton({ label, icon: Icon, onClick, pressed, disabled }: Props): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={() => onClick()}
    >
      <Icon size={18} />
    </button>
  );
}
