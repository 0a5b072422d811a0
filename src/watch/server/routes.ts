/** The routes that need the token. */
import { blameKey } from '../config/origin';
import { checkShape } from '../config/shape';
import type { RuleConfig } from '../config/types';
import { HeldLog } from './held/held-log';
import { latestOf } from './held/latest';
import { HttpError, httpErrorOf } from './http-error';
import { metricsOf } from './metrics';
import { json, type RouteHandler, type Routes } from './route';
import { queryOfRule } from './search/query';
import type { Searcher } from './search/search';
import { searchRoutesOf } from './search-routes';

const PREVIEW_LIMIT = 20;
const MAX_RULES = 1000;
const MAX_NAME_LENGTH = 200;

export function routesOf(searcher: Searcher, viewers: () => number): Routes {
  const { monitor } = searcher;
  const { watcher, store } = monitor;
  const rules = (): Readonly<Record<string, RuleConfig>> => watcher.config.rules ?? {};
  const managing =
    (route: RouteHandler): RouteHandler =>
    (request) => {
      if (!watcher.config.serve?.manage) throw new HttpError(403, 'rules can be changed only under --manage');
      return route(request);
    };

  const listRules: RouteHandler = ({ parameters }) => {
    if (parameters.get('format') !== 'yaml') return json({ rules: rules() });
    const yaml: typeof import('yaml') = require('yaml');
    // In a config file, that would begin a variable.
    const written = yaml.stringify({ rules: rules() }, { aliasDuplicateObjects: false, lineWidth: 0 });
    return { type: 'application/yaml', body: written.replace(/\$\{[A-Za-z_]\w*\}/g, '$$$&') };
  };
  const putRule: RouteHandler = async ({ name, body }) => {
    const rule = await body();
    if (name.length > MAX_NAME_LENGTH)
      throw new HttpError(400, `a name has at most ${MAX_NAME_LENGTH} characters`);
    if (!Object.hasOwn(rules(), name) && Object.keys(rules()).length >= MAX_RULES)
      throw new HttpError(400, `there may be ${MAX_RULES} rules`);
    watcher.setRule(name, rule);
    return json({ rules: rules() });
  };
  const deleteRule: RouteHandler = ({ name }) => {
    if (!Object.hasOwn(rules(), name)) throw new HttpError(404, 'there is no such rule');
    watcher.setRule(name, undefined);
    return json({ rules: rules() });
  };
  const preview: RouteHandler = async ({ body, signal }) => {
    const rule = await body();
    try {
      checkShape('rule', rule, blameKey);
      const context = searcher.contextFor(queryOfRule(rule), signal);
      const log = new HeldLog(context, { from: store.start, to: store.end });
      return json(await latestOf(context, log, log.range, PREVIEW_LIMIT));
    } catch (error) {
      // A rule is previewed as it is typed, so what is wrong with it is an answer like any other.
      const problem = httpErrorOf(error)?.message;
      if (problem === undefined) throw error;
      return json({ problem });
    }
  };

  return {
    ...searchRoutesOf(searcher),
    '/api/stats': { GET: () => json(monitor.stats()) },
    '/api/rules': { GET: listRules },
    '/api/rules/NAME': { PUT: managing(putRule), DELETE: managing(deleteRule) },
    '/api/preview': { POST: managing(preview) },
    '/metrics': { GET: () => ({ type: 'text/plain; version=0.0.4', body: metricsOf(monitor, viewers()) }) },
  };
}
