export { bindToHolder } from './dpop.js';
export type { PeacOptions, PeacRequest, RequestContext, Subject } from './options.js';
export { createPeac, type Peac } from './peac.js';
export type { Price } from './price.js';
export { createRedisReplayStore, type RedisClient } from './redis.js';
