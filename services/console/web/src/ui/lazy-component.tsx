import { type ComponentType, useEffect, useState } from 'react';
import { Loading } from './query-view';

export type ComponentImport<Props> = () => Promise<{ default: ComponentType<Props> }>;
export type LazyComponent<Props = object> = ComponentType<Props> & { preload: () => void };

/** Like React's `lazy`, but without `Suspense`, which keeps its fallback for 300 ms however soon the chunk arrives. */
export function createLazyComponent<Props extends object>(importModule: ComponentImport<Props>): LazyComponent<Props> {
  let loadedModule: Awaited<ReturnType<typeof importModule>> | undefined;
  const loadModule = async () => (loadedModule = await importModule());

  function Component(props: Props) {
    const [module, setModule] = useState(loadedModule);
    const [failure, setFailure] = useState<Error>();
    useEffect(() => void loadModule().then(setModule, setFailure), []);
    if (failure) throw failure;
    return module ? <module.default {...props} /> : <Loading />;
  }
  // Rendering repeats a failed import, and reports it.
  return Object.assign(Component, { preload: () => void loadModule().catch(() => undefined) });
}
