/** A checked model, as `defineModel` and `inferModel` give it. */
export interface Model {
  /** The model in the shape of a model file, ready to save and edit. */
  toJSON(): ModelDefinition;
}

/** The shape of a model file. */
export interface ModelDefinition {
  /** Lets an editor find the JSON Schema of model files. */
  readonly $schema?: string;
  /** The version of the format, which is 1. */
  readonly version?: number;
  /** The literals of each enumeration: a list, or an object that gives the text that a database holds for each. */
  readonly enums?: Readonly<Record<string, readonly string[] | Readonly<Record<string, string>>>>;
  /** By name. Classes or enums of one name are told apart by their packages: `billing::Item`. */
  readonly classes: Readonly<Record<string, ClassDefinition>>;
  /** Objects by class, for the command line to check. They are no part of the model. */
  readonly objects?: unknown;
}

/** A class in a model file: its properties, and how it is stored. */
export interface ClassDefinition {
  /** Each property as its type, such as `'Decimal(10,2)?'`, or in full. */
  readonly properties?: Readonly<Record<string, string | PropertyDefinition>>;
  /** The property or properties that identify an object. The default is `id`; with none, its position does. */
  readonly id?: string | readonly string[];
  /** The superclass, or several. */
  readonly extends?: string | readonly string[];
  /** Whether every object must belong to a subclass. */
  readonly abstract?: boolean;
  /** The default is the class's name in snake_case. Without `schema`, `a.b` is table `b` in schema `a`. */
  readonly table?: string;
  /** The database schema that holds the table. */
  readonly schema?: string;
  /**
   * On a root class, how its family is stored: in one table, in a table for each class joined by id, or in a whole
   * table for each concrete class. The default is `single` if there is a `discriminator`, and otherwise `concrete`.
   */
  readonly inheritance?: 'single' | 'joined' | 'concrete';
  /** On a root class, the column that tells the class of a row. */
  readonly discriminator?: string;
  /** What the discriminator column holds for this class. The default is the class's name. */
  readonly discriminatorValue?: string | number;
}

/** A property in a model file, when its type alone does not say enough. */
export interface PropertyDefinition {
  /** Spelled as in OCL: `String`, `Decimal(10,2)`, `Set(Tag)`. A trailing `?` allows null. */
  readonly type: string;
  /** The other end of a reference. If the other class doesn't declare it, it is made, as a `Set`. */
  readonly opposite?: string;
  /** Whether a reference's targets are parts of its owner, for `oclContents()` and `oclContainer()`. */
  readonly containment?: boolean;
  /** Whether the value is computed rather than stored. Rules can read it once they give it a `derive:`. */
  readonly derived?: boolean;
  /** The JavaScript key that holds the value in an object. The default is the property's name. */
  readonly key?: string;
  /** The fewest elements that a collection may have. */
  readonly min?: number;
  /** The most elements that a collection may have. */
  readonly max?: number;
  /** A list for a composite foreign key. The default is the name in snake_case, plus `_id` for a reference. */
  readonly column?: string | readonly string[];
  /** The target's columns, when the foreign key doesn't point at its id. */
  readonly references?: string | readonly string[];
  /** The link table of a many-to-many. */
  readonly through?: {
    readonly table: string;
    readonly schema?: string;
    /** The column or columns that point at the owner of this property. */
    readonly from: string | readonly string[];
    /** The column or columns that point at an element. */
    readonly to: string | readonly string[];
    /** The column that orders the elements. */
    readonly position?: string;
  };
  /** The column of the target's table that orders a one-to-many. */
  readonly position?: string;
}
