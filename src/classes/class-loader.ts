import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ContextError } from '../errors/context-error.js';
import { showFile } from '../errors/place.js';
import { messageOf, quote } from '../errors/secrets.js';
import { didYouMean, nearest, suggestOneOf } from '../errors/suggest.js';
import { isFolder } from '../resources/files.js';
import type { Locator } from '../resources/locator.js';
import { Declarations, type Origin } from './declarations.js';
import { exportsOf, findPackage, findScript, importModule, type ModuleExports } from './modules.js';
import { EXTENSION, FileSources } from './sources.js';
import type { Type } from './types/type.js';

/** What a `class` attribute names: a class, a function, or an object that has factory methods. */
export interface Loaded {
  readonly value: object;
  readonly origin?: Origin;
}

interface FoundModule {
  readonly file: string;
  readonly specifier: string;
  readonly folder: string;
}

const DOTTED = /^[\p{L}_$][\p{L}\d_$]*(\.[\p{L}_$][\p{L}\d_$]*)*$/u;

function notFound(reason: string, fix: string): ContextError {
  return new ContextError('CLASS_NOT_FOUND', reason, { fix });
}

/** Turns the names in `class="…"` into values. */
export class ClassLoader {
  readonly declarations: Declarations;
  readonly #sources: FileSources;
  readonly #modules = new Map<string, Promise<ModuleExports>>();
  /** The exports of every module loaded so far, with those of the parent's. */
  readonly exported: Set<unknown>;
  /** The files of those modules. */
  readonly files: Set<string>;

  /** `counterpart` answers for Java's and Spring's names, and throws for one that has no counterpart. */
  constructor(
    private readonly locator: Locator,
    readonly classes: Readonly<Record<string, object>>,
    private readonly counterpart: (name: string, declarations: Declarations) => object | undefined,
    parent?: ClassLoader,
  ) {
    this.#sources = parent ? parent.#sources : new FileSources();
    this.declarations = parent?.declarations ?? new Declarations(this.#sources);
    this.exported = parent?.exported ?? new Set();
    this.files = parent?.files ?? new Set();
  }

  /** `from` is the file that names the class. With `method`, the module itself may serve as its holder. */
  async load(name: string, from: string, method?: string): Promise<Loaded> {
    const known = Object.hasOwn(this.classes, name) ? this.classes[name] : this.counterpart(name, this.declarations);
    if (known) return { value: known };
    const hash = name.indexOf('#', 1);
    const folder = isAbsolute(from) ? dirname(from) : this.locator.baseDir;
    if (hash < 0 && DOTTED.test(name) && !EXTENSION.test(name)) {
      const [path = '', ...nested] = name.split('$');
      const found = this.#onPath(this.locator.classpath.map((root) => join(root, ...path.split('.'))));
      if (found) return this.#pick(found, nested, method, path.slice(path.lastIndexOf('.') + 1));
      const asPackage = this.#package(name, folder);
      if (asPackage) return this.#pick(asPackage, [], method);
      throw this.#notOnClasspath(name);
    }
    const found = this.#find(hash < 0 ? name : name.slice(0, hash), folder, name);
    return this.#pick(found, hash < 0 ? [] : name.slice(hash + 1).split('.'), method);
  }

  /** The type that `type="…"` names. An interface has no value to load, so its declaration is enough. */
  async loadType(name: string, from: string): Promise<Type> {
    const [specifier = '', exported = name.slice(name.lastIndexOf('.') + 1)] = name.split(/(?<=.)#/);
    const paths = name.includes('#')
      ? [specifier]
      : this.locator.classpath.map((root) => join(root, ...name.split('.')));
    for (const path of Object.hasOwn(this.classes, name) ? [] : paths) {
      const type = this.declarations.annotationAt({ specifier: path, folder: dirname(from), path: [exported] });
      if (type.kind !== 'missing') return type;
    }
    return this.declarations.instanceType((await this.load(name, from)).value);
  }

  /** The exports of a file, each registered so that its types can be found. */
  async loadFile(file: string): Promise<ModuleExports> {
    const found = { file, specifier: file, folder: dirname(file) };
    const exports = await this.#import(found);
    for (const [name, value] of Object.entries(exports)) {
      if (typeof value === 'function') this.declarations.register(value, { ...found, path: [name] });
    }
    return exports;
  }

  /** The file that a compiled module comes from, or else the module's own. */
  sourceOf(file: string): string {
    return this.#sources.resolve(file, dirname(file)) ?? file;
  }

  /** Whether an import names a module of the application rather than of a package. */
  isOwnModule(specifier: string, folder: string): boolean {
    return this.#sources.resolve(specifier, folder)?.includes('node_modules') === false;
  }

  #onPath(paths: readonly string[]): FoundModule | undefined {
    for (const path of paths) {
      const file = findScript(path);
      if (file) return { file, specifier: file, folder: dirname(file) };
    }
    return undefined;
  }

  #package(specifier: string, start: string): FoundModule | undefined {
    for (const folder of new Set([start, this.locator.baseDir, ...this.locator.classpath, process.cwd()])) {
      const file = findPackage(specifier, folder);
      if (file) return { file, specifier, folder };
    }
    return undefined;
  }

  #find(specifier: string, folder: string, name: string): FoundModule {
    const isPath = /^(\.{1,2}[\\/]|classpath:|file:)/.test(specifier) || isAbsolute(specifier);
    const path = specifier.startsWith('file://')
      ? fileURLToPath(specifier)
      : specifier.replace(/^(classpath:\/?|file:)/, '');
    const paths = [...new Set([folder, ...this.locator.classpath].map((root) => resolve(root, path)))];
    const found = isPath
      ? this.#onPath(paths)
      : (this.#package(specifier, folder) ??
        this.#onPath([...this.#sources.projects.of(folder).aliases(specifier), ...paths]));
    if (found) return found;
    const fix = isPath
      ? `${didYouMean(basename(path), filesBeside(paths)) ?? 'Correct the path.'} Looked for ${paths.map(showFile).join(', ')}.`
      : `Install the package, or start with ./ if you mean a file of your own.`;
    throw notFound(`The class ${quote(name)} cannot be loaded: there is no module ${quote(specifier)}.`, fix);
  }

  #notOnClasspath(name: string): ContextError {
    const parts = name.split('.');
    const paths = this.locator.classpath.map((root) => join(root, ...parts));
    const beside = filesBeside(paths).map((file) => [...parts.slice(0, -1), file.replace(EXTENSION, '')].join('.'));
    const near = nearest(name, [...beside, ...Object.keys(this.classes)]);
    const advice = near
      ? `Did you mean "${near}"?`
      : 'Add it to the classes option, or name its module: class="./file.js#Name".';
    return notFound(
      `The class ${quote(name)} was not found.`,
      `${advice} Looked for ${paths.map((path) => `${showFile(path)}.js`).join(', ')}.`,
    );
  }

  #import({ file }: FoundModule): Promise<ModuleExports> {
    let loading = this.#modules.get(file);
    if (!loading) {
      if (isAbsolute(file)) this.files.add(realpathSync.native(file));
      loading = importModule(file).then(
        (module) => {
          const exports = exportsOf(module);
          for (const value of Object.values(exports)) this.exported.add(value);
          return exports;
        },
        (cause: unknown) => {
          if (cause instanceof ContextError) throw cause;
          const needsLoader = (cause as { code?: string } | undefined)?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
          throw new ContextError('CLASS_LOAD_FAILED', `${showFile(file)} failed to load: ${messageOf(cause)}`, {
            cause,
            fix: needsLoader
              ? 'Run with tsx, or compile it and put the output on the classpath.'
              : 'Correct the module.',
          });
        },
      );
      this.#modules.set(file, loading);
    }
    return loading;
  }

  async #pick(found: FoundModule, wanted: readonly string[], method?: string, likely?: string): Promise<Loaded> {
    const exports = await this.#import(found);
    const names = Object.keys(exports).filter((name) => exports[name] !== undefined);
    const functions = names.filter((name) => typeof exports[name] === 'function');
    const at = (path: readonly string[]): unknown =>
      path.reduce<unknown>(
        (owner, part) =>
          Object(owner) === owner && Object.hasOwn(owner as object, part) ? (owner as ModuleExports)[part] : undefined,
        exports,
      );
    const main = [
      likely,
      functions.includes('default') ? 'default' : undefined,
      functions.length === 1 ? functions[0] : 'default',
    ];
    const mains = main.filter((name) => name !== undefined).map((name) => [name, ...wanted]);
    const paths = wanted.length > 0 ? [wanted, ...mains] : mains;
    if (
      method !== undefined &&
      wanted.length === 0 &&
      functions.includes(method) &&
      !paths.some((path) => at([...path, method]))
    ) {
      paths.unshift([]);
    }
    const path = paths.find(
      (each) => typeof at(each) === 'function' || (method !== undefined && Object(at(each)) === at(each)),
    );
    if (!path) {
      const where = found.specifier === found.file ? showFile(found.file) : found.specifier;
      const choices = functions.filter((name) => name !== 'default');
      if (wanted.length > 0) {
        const fix =
          functions.length === 0
            ? 'Export the class.'
            : choices.length === 0
              ? 'Drop the # to use the default export.'
              : suggestOneOf(wanted.join('.'), choices);
        throw notFound(`${where} exports no class or function ${quote(wanted.join('.'))}.`, fix);
      }
      if (choices.length === 0) throw notFound(`${where} exports no class.`, 'Export the class.');
      throw notFound(
        `${where} has several exports and no default.`,
        `Name one after a #: ${choices.slice(0, 20).join(', ')}.`,
      );
    }
    const origin = { specifier: found.specifier, folder: found.folder, path };
    const value = at(path) as object;
    this.declarations.register(value, origin);
    return { value, origin };
  }
}

function filesBeside(paths: readonly string[]): string[] {
  return paths.map(dirname).flatMap((folder) => (isFolder(folder) ? readdirSync(folder) : []));
}
