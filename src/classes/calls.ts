import libraries from './libraries.cjs';
import { isFunction, walk } from './syntax/values.js';

/** The names of the methods that a method calls on `this`. Calls inside a callback are left out: they may never run. */
export function ownCallsIn(methodSource: string): string[] {
  const names: string[] = [];
  let functions = 0;
  walk(libraries.parser().parseSync('method.js', `({${methodSource}})`).program, (node) => {
    const callee = node.type === 'CallExpression' ? node.callee : undefined;
    if (callee?.type === 'MemberExpression' && callee.object.type === 'ThisExpression' && !callee.computed)
      names.push(callee.property.name);
    return !isFunction(node) || functions++ === 0;
  });
  return names;
}
