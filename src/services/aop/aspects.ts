// The advisors of `@Aspect` classes and of <aop:aspect>, and the pointcuts that have names.
import type { Class } from '../../core/classes/declarations.js';
import type { Shape } from '../../core/classes/types/shape.js';
import { shapeIn } from '../../core/classes/types/type.js';
import type { FeatureConfig } from '../../core/context/feature.js';
import { annotatedMembers, find, findAll } from '../../core/decorators/annotations.js';
import { withDetails, type ContextError } from '../../core/errors/context-error.js';
import { signaturesIn } from '../../core/plan/members.js';
import type { PlannedBean } from '../../core/plan/model.js';
import type { Plan } from '../../core/plan/plan.js';
import { numberSetting, referredSetting, textSetting } from '../../core/plan/settings.js';
import type { AspectMethod } from './aspect-method.js';
import { AspectJExpressionPointcut } from './beans.js';
import { KINDS, type AdviceKind, type AdviceSettings } from './decorators.js';
import type { Named, NamedPointcut } from './pointcut/match.js';
import { parsePointcut } from './pointcut/parser.js';

/** By plan, because a class's pointcuts take the placeholders and names of each context that has it. */
const parsedIn = new WeakMap<Plan, Map<object, NamedPointcut>>();

/** `name()` is a method of the aspect's class or an <aop:pointcut>, and `Type.name()` one of any class that has been loaded. */
export function namedIn(plan: Plan, config: FeatureConfig, own?: Class): Named {
  const parsed = parsedIn.get(plan) ?? new Map<object, NamedPointcut>();
  parsedIn.set(plan, parsed);
  const shapeOf = (type: Class): Shape | undefined => shapeIn(config.loader.declarations.instanceType(type));

  function ofClass(type: Class | undefined, name: string): NamedPointcut | undefined {
    const annotation =
      type &&
      find<string>(annotatedMembers(type).findLast((each) => each.name === name)?.annotations ?? [], 'Pointcut');
    if (!annotation || parsed.has(annotation)) return annotation && parsed.get(annotation);
    const [signature] = signaturesIn(shapeOf(type)?.member(name)?.type());
    try {
      const text = plan.resolveText(annotation.settings, annotation.place) ?? '';
      const pointcut = parsePointcut(text);
      const parameters = signature?.parameters.map((each) => each.name) ?? [];
      return parsed.set(annotation, { text, pointcut, parameters, named: namedIn(plan, config, type) }).get(annotation);
    } catch (error) {
      throw withDetails(error as ContextError, { place: annotation.place });
    }
  }

  function ofXml(name: string): NamedPointcut | undefined {
    const bean = plan.find(name);
    if (bean?.source !== AspectJExpressionPointcut) return undefined;
    const text = textSetting(bean, 'expression') ?? '';
    if (!parsed.has(bean))
      parsed.set(bean, {
        text,
        pointcut: parsePointcut(text),
        parameters: [],
        named: namedIn(plan, config),
      });
    return parsed.get(bean);
  }

  return (written) => {
    const [name = '', className] = written.split('.').reverse();
    if (className === undefined) return ofClass(own, name) ?? ofXml(name);
    const classes = [...plan.visible().map((bean) => bean.class), ...config.loader.exported] as (Class | undefined)[];
    // A minifier renames classes, and their declarations keep the name.
    return classes
      .filter(
        (type) =>
          typeof type === 'function' && type.prototype && annotatedMembers(type).some((each) => each.name === name),
      )
      .filter((type) => (shapeOf(type!)?.name ?? type!.name) === className)
      .map((type) => ofClass(type, name))
      .find(Boolean);
  };
}

/** Undefined where a reference, or the aspect's class, has been reported as missing. */
export function xmlAspectMethod(element: PlannedBean, config: FeatureConfig): AspectMethod | undefined {
  const { plan, place } = element;
  const bean = plan.find(textSetting(element, 'aspect')!);
  const pointcut = textSetting(referredSetting(element, 'pointcut') ?? element, 'expression');
  if (!bean || pointcut === undefined) return undefined;
  // A survey has no classes, and still reads the pointcut.
  if (!bean.recipe && !bean.class && !config.survey) return undefined;
  const kind = textSetting(element, 'kind') as AdviceKind;
  return {
    kind,
    bean,
    place,
    pointcut,
    method: textSetting(element, 'method')!,
    outcome: textSetting(element, 'outcome'),
    argNames: textSetting(element, 'argNames'),
    order: numberSetting(element, 'order') ?? bean.definition.order,
    inAspect: { position: numberSetting(element, 'position')!, goesOutside: kind.startsWith('after') },
    named: namedIn(plan, config, bean.class),
  };
}

/** As in Spring since 5.2.7: around is outermost, then before, after, after-returning and after-throwing, each by name. */
export function decoratedAspectMethods(bean: PlannedBean, config: FeatureConfig): AspectMethod[] {
  const named = namedIn(bean.plan, config, bean.class);
  return annotatedMembers(bean.class!)
    .flatMap(({ name, annotations }) =>
      findAll<AdviceSettings>(annotations, 'Advice').map((annotation) => ({
        ...annotation.settings,
        pointcut: bean.plan.resolveText(annotation.settings.pointcut) ?? '',
        bean,
        method: name,
        access: annotation.access,
        place: annotation.place,
        order: bean.definition.order,
        named,
      })),
    )
    .sort(
      (a, b) =>
        KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || Number(a.method > b.method) - Number(a.method < b.method),
    );
}
