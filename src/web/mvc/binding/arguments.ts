// Makes the arguments of a bound method from a request.
import { allows, plainsOf } from '../../../core/classes/schema/model.js';
import { isThenable } from '../../../core/container/destruction.js';
import { decapitalize } from '../../../core/expression/members.js';
import type { Converter } from '../../../core/plan/convert.js';
import { BindException, type InvalidField } from '../bind-exception.js';
import { BindingResult, errorFor } from '../binding-result.js';
import type { Conversions } from '../custom-binding.js';
import { andThen, type Eventually } from '../eventually.js';
import type { BoundParameter, DataParameter, Invocation } from '../invocation.js';
import { messageFinder } from '../views.js';
import { Binding, MOST_ERRORS, missing, type Binder, type Violation } from './binding.js';
import { FormNode, MOST_FIELDS, tooManyFields } from './form.js';
import { Input } from './input.js';
import { bodyBinderOf } from './json-code.js';
import type { Limits } from './limits.js';
import { blankReader } from './objects.js';
import { PROVIDERS } from './provided.js';
import { sourceOf, type Found } from './sources.js';
import { standardBinder } from './standard.js';

export interface Tools {
  readonly converter: Converter;
  readonly limits: Limits;
  readonly conversions?: Conversions;
}

interface Bound {
  readonly value: unknown;
  readonly where: InvalidField['in'];
  readonly violations: readonly Violation[];
}

/** The binder of the parameter's type, with its default and its rules for a value that is missing. */
function parameterBinder({ schema, required, defaultValue, isWhole, name, source }: DataParameter): Binder {
  const binder: Binder = allows(schema, 'bytes') ? (bytes) => bytes : bodyBinderOf(schema);
  const absent = allows(schema, 'null') && !allows(schema, 'undefined') ? null : undefined;
  const bind: Binder = (input, binding, into) =>
    input !== undefined ? binder(input, binding, into) : required ? missing(input, binding) : (into ?? absent);
  if (isWhole || source === 'text') return bind;
  const readBlank = blankReader(schema);
  return (input, binding) => {
    const node = input as FormNode | undefined;
    const given = readBlank(node) ?? undefined;
    const takesDefault = defaultValue !== undefined && (given === undefined || node?.text === '');
    const chosen = takesDefault ? (readBlank(new FormNode([defaultValue])) ?? undefined) : given;
    return binding.at(name, bind, chosen);
  };
}

/** The names of a form's object in the model: its parameter's, and as in Spring its class's. */
function attributeNames({ name, schema, isNamed, isAttribute }: DataParameter): string[] {
  if (!isAttribute) return [];
  const [plain] = plainsOf(schema);
  const type = plain?.kind === 'object' ? plain.class?.name : undefined;
  return isNamed || !type ? [name] : [name, decapitalize(type)];
}

function rehearsalOf(binder: Binder, input: unknown): (converter: Converter) => void {
  return (converter) => {
    const binding = new Binding(converter, MOST_FIELDS + 1);
    try {
      if (input === undefined || input instanceof FormNode) binder(input, binding);
    } catch {
      // The real run meets the same error.
    }
    // Each value that is still to come counts as an error here, and may cost a query.
    if (binding.isFull) throw tooManyFields();
  };
}

function argumentReader(parameter: DataParameter, tools: Tools): (invocation: Invocation) => Eventually<Bound> {
  const { standard, isWhole } = parameter;
  const conversions =
    standard || parameter.source === 'json' || parameter.source === 'text' ? undefined : tools.conversions;
  const [source, names] = [sourceOf(parameter), attributeNames(parameter)];
  const binder: Binder = standard ? standardBinder(standard) : parameterBinder(parameter);
  function bind(
    { value: input, where }: Found,
    converter: Converter,
    existing: unknown,
    invocation: Invocation,
  ): Eventually<Bound> {
    const binding = new Binding(converter);
    function bound(value: unknown): Bound {
      for (const name of names) invocation.model.addAttribute(name, value);
      return { value, where, violations: binding.violations };
    }
    // A form changes the model's object, and a JSON body replaces it.
    const made = binder(input, binding, input instanceof FormNode || input === undefined ? existing : undefined);
    return standard && isThenable(made) ? Promise.resolve(made).then(bound) : bound(made);
  }
  return (invocation) => {
    const { req, res } = invocation;
    let existing: unknown;
    for (const name of names) existing ??= invocation.model.getAttribute(name) ?? undefined;
    if (existing !== undefined && !isWhole) return { value: existing, where: 'query', violations: [] };
    return andThen(source(req, Input.of(req, res, tools.limits)), (found) =>
      andThen(conversions?.converterFor(invocation, rehearsalOf(binder, found.value)) ?? tools.converter, (converter) =>
        bind(found, converter, existing, invocation),
      ),
    );
  };
}

function resultOf({ value, violations }: Bound, objectName: string, { context, req, res }: Invocation): BindingResult {
  const find = messageFinder(context, req, res);
  const result = new BindingResult(value, objectName, find);
  for (const { field, code, limit, message, rejectedValue } of violations) {
    const error = errorFor(objectName, field, code, [field, limit], message, find);
    result.addError(field === '' ? error : { ...error, field, rejectedValue });
  }
  return result;
}

function invalidFields(result: BindingResult, where: InvalidField['in']): InvalidField[] {
  return result.getAllErrors().map((error) => ({
    field: 'field' in error ? error.field : '',
    in: where,
    code: error.code,
    message: error.message,
  }));
}

/** The arguments of one call, as far as they are made. */
interface Making {
  readonly invocation: Invocation;
  readonly args: unknown[];
  readonly invalid: InvalidField[];
  result: BindingResult | undefined;
}

function stepFor(parameter: BoundParameter, hasResult: boolean, tools: Tools): (making: Making) => Eventually<void> {
  if (parameter.source === 'resolved')
    return async ({ invocation, args }) => void args.push(await parameter.resolve(invocation));
  if (!('schema' in parameter)) {
    const { source } = parameter;
    return ({ invocation, args, result }) =>
      void args.push(source === 'result' ? result : PROVIDERS[source](invocation));
  }
  const read = argumentReader(parameter, tools);
  return (making) =>
    andThen(read(making.invocation), (bound) => {
      const { invocation, args, invalid } = making;
      args.push(bound.value);
      if (hasResult) {
        making.result = resultOf(bound, parameter.name, invocation);
        tools.conversions?.printIn(making.result, invocation);
        invocation.model.addAttribute('bindingResult', making.result);
      } else if (bound.violations.length > 0) {
        invalid.push(...invalidFields(resultOf(bound, parameter.name, invocation), bound.where));
      }
    });
}

export function argumentsMaker(
  parameters: readonly BoundParameter[],
  tools: Tools,
): (invocation: Invocation) => Eventually<unknown[]> {
  const steps = parameters.map((parameter, at) => stepFor(parameter, parameters[at + 1]?.source === 'result', tools));
  function goOn(making: Making): Eventually<unknown[]> {
    const { args, invalid } = making;
    while (args.length < steps.length) {
      const wait = steps[args.length]!(making);
      if (wait) return wait.then(() => goOn(making));
    }
    if (invalid.length > 0) throw new BindException(400, 'The request is not valid.', invalid.slice(0, MOST_ERRORS));
    return args;
  }
  return (invocation) => goOn({ invocation, args: [], invalid: [], result: undefined });
}
