import { type Catalogue, type Package, Unsatisfiable } from "../catalogue/catalogue.ts";
import { checkKnown, WrongChoice } from "./wrong-choice.ts";

/** Of the two packages that stand for a session bus, apt would take the one that brings systemd. */
const [HEAVY_BUS, LIGHT_BUS] = ["dbus-user-session", "dbus-x11"];

const includes = (plan: Package[], wanted: string): boolean =>
  plan.some(({ name, provides }) => name === wanted || provides.includes(wanted));

/** The packages that an image is going to have. */
export class Selection {
  /** What was added to the user's own choice, each with its reason. */
  readonly additions: Record<string, string> = {};
  plan: Package[] = [];
  readonly catalogue: Catalogue;
  private readonly targets: string[];

  private constructor(catalogue: Catalogue, targets: string[]) {
    this.catalogue = catalogue;
    this.targets = targets;
  }

  /** `targets` are known to exist, and `further` are names as the user typed them. */
  static async of(catalogue: Catalogue, targets: string[], further: string[]): Promise<Selection> {
    for (const name of further) await checkKnown(name, catalogue);
    const selection = new Selection(catalogue, [...targets, ...further]);
    if (selection.targets.length > 0) await selection.install({});
    return selection;
  }

  get names(): string[] {
    return this.plan.map(({ name }) => name);
  }

  has(name: string): boolean {
    return includes(this.plan, name);
  }

  /** Adds those that the distribution has, and that do not come anyway. */
  async add(reasons: Record<string, string>): Promise<void> {
    const isNew = (name: string): boolean =>
      (this.catalogue.names.has(name) || name.startsWith("so:")) && !this.has(name);
    const fresh = Object.entries(reasons).filter(([name]) => isNew(name));
    if (fresh.length > 0) await this.install(Object.fromEntries(fresh));
  }

  /** Adds a package, unless `objection` has one to what it brings. Gives the objection. */
  async propose(
    name: string,
    why: string,
    objection: (brought: Package[]) => string | undefined,
  ): Promise<string | undefined> {
    try {
      const { plan, reasons } = await this.planWith({ [name]: why });
      const reason = objection(plan.filter((each) => !this.names.includes(each.name)));
      if (!reason) this.adopt(plan, reasons);
      return reason;
    } catch (error) {
      if (error instanceof Unsatisfiable) return "it cannot be installed with the rest";
      throw error;
    }
  }

  private async install(wanted: Record<string, string>): Promise<void> {
    const { plan, reasons } = await this.planWith(wanted).catch((error) => {
      if (!(error instanceof Unsatisfiable) || this.catalogue.gap) throw error;
      const fix = "If the software was made for another release, name that one with --distribution.";
      throw new WrongChoice(`The distribution cannot install what is needed (${error.message}).`, fix);
    });
    this.adopt(plan, reasons);
  }

  private adopt(plan: Package[], reasons: Record<string, string>): void {
    this.plan = plan;
    Object.assign(this.additions, reasons);
  }

  private async planWith(
    reasons: Record<string, string>,
  ): Promise<{ plan: Package[]; reasons: Record<string, string> }> {
    const targets = [...this.targets, ...Object.keys({ ...this.additions, ...reasons })];
    const plan = await this.catalogue.plan(targets);
    if (!includes(plan, HEAVY_BUS) || this.has(HEAVY_BUS) || !this.catalogue.names.has(LIGHT_BUS))
      return { plan, reasons };
    const lighter = await this.catalogue.plan([...targets, LIGHT_BUS]);
    if (includes(lighter, HEAVY_BUS)) return { plan, reasons };
    return { plan: lighter, reasons: { ...reasons, [LIGHT_BUS]: "stands for the session bus, in place of systemd" } };
  }
}
