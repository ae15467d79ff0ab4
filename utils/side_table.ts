/** Data that is kept beside objects, where copying and comparing them does not see it. */
export interface SideTable<T> {
  get(owner: object): T | undefined;
  set(owner: object, value: T): void;
}

/** Constructs what it is given, so that a subclass adds its private fields to that. */
class Given {
  constructor(owner: object) {
    return owner;
  }
}

/**
 * Acts as a `WeakMap`, but holds each value in a private field of its owner. With an entry for each
 * node of a large schema, a `WeakMap` is slow to fill and slows every garbage collection.
 */
export function sideTable<T>(): SideTable<T> {
  const ofFrozen = new WeakMap<object, T>();
  return class Entry extends Given {
    #value: T | undefined;

    static get(owner: object): T | undefined {
      // A `WeakMap` finds nothing for a primitive, where `in` would throw.
      return Object(owner) === owner && #value in owner ? owner.#value : ofFrozen.get(owner);
    }

    static set(owner: object, value: T): void {
      if (#value in owner) owner.#value = value;
      else if (Object.isExtensible(owner)) new Entry(owner).#value = value;
      else ofFrozen.set(owner, value);
    }
  };
}
