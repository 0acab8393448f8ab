import { isObject, PeacError, quote } from '@peac/kernel';
import { currencyExponent, type PaymentView } from '@peac/schema';
import type { PeacRequest } from './options.js';
import { routeOf } from './request.js';

/** In minor units of an ISO 4217 currency, or, for x402 and prices below a cent, in a token's smallest unit. */
export type Price =
  | { readonly amount: number; readonly currency: string }
  | { readonly amountAtomic: string; readonly asset: string; readonly network: string };

type Prices = Price | readonly Price[];

/** In the table, a path that ends in `/*` covers itself and all below it. The longest match wins. */
export type PriceOption<Raw> =
  | Prices
  | Readonly<Record<`/${string}`, Prices>>
  | ((request: PeacRequest<Raw>) => Prices | undefined | Promise<Prices | undefined>);

function checkPrice(price: unknown): Price {
  const { amount, currency, amountAtomic, asset, network } = isObject(price)
    ? price
    : ({} as Record<string, unknown>);
  if (
    Number.isSafeInteger(amount) &&
    (amount as number) > 0 &&
    currencyExponent(String(currency)) !== undefined
  )
    return { amount, currency } as Price;
  const isToken =
    typeof asset === 'string' && asset !== '' && /^[-a-z\d]{3,8}:[-\w]{1,64}$/.test(String(network));
  if (isToken && typeof amountAtomic === 'string' && /^[1-9]\d{0,127}$/.test(amountAtomic))
    return { amountAtomic, asset, network } as Price;
  throw new PeacError(
    'E_INVALID_CONFIG',
    'A price is { amount, currency } in whole minor units, such as { amount: 250, currency: "USD" }, or { amountAtomic, asset, network } with the amount as text and a CAIP-2 network. Both must be above 0.',
  );
}

const checkPrices = (prices: unknown): Price[] =>
  (Array.isArray(prices) && prices.length > 0 ? prices : [prices]).map(checkPrice);

function createTable(table: object): (request: PeacRequest) => Price[] | undefined {
  const routes = Object.entries(table).map(([pattern, prices]) => {
    if (!/^\/[^*?#]*(?:(?<=\/)\*)?$/.test(pattern) || /\/[:{]/.test(pattern)) {
      throw new PeacError(
        'E_INVALID_CONFIG',
        `${quote(pattern)} must be a path, such as /report or /reports/*. For anything else, give a function.`,
      );
    }
    const path = routeOf(pattern.replace(/\*$/, ''));
    return {
      path,
      below: pattern.endsWith('*') ? path.replace(/\/?$/, '/') : undefined,
      prices: checkPrices(prices),
    };
  });
  routes.sort(
    (a, b) => b.path.length - a.path.length || Number(a.below !== undefined) - Number(b.below !== undefined),
  );
  return ({ path }) =>
    routes.find((route) => route.path === path || (route.below !== undefined && path.startsWith(route.below)))
      ?.prices;
}

export function createPricing(
  option: PriceOption<unknown> | undefined,
): (request: PeacRequest) => Promise<Price[] | undefined> | Price[] | undefined {
  if (option === undefined) return () => undefined;
  if (typeof option === 'function')
    return async (request) => {
      const prices = await option(request);
      return prices === undefined ? undefined : checkPrices(prices);
    };
  if (isObject(option) && Object.keys(option).some((key) => key.startsWith('/'))) return createTable(option);
  const prices = checkPrices(option);
  return () => prices;
}

// An EVM address has the same meaning in any case. A Solana address has not.
const spelling = (asset: string | undefined): string | undefined =>
  asset?.startsWith('0x') ? asset.toLowerCase() : asset;

export function meetsPrice(
  { amount, currency, amountAtomic, asset, network }: PaymentView,
  price: Price,
): boolean {
  if ('amount' in price)
    return currency === price.currency && amount !== undefined && BigInt(amount) >= BigInt(price.amount);
  return (
    network === price.network &&
    spelling(asset) === spelling(price.asset) &&
    amountAtomic !== undefined &&
    BigInt(amountAtomic) >= BigInt(price.amountAtomic)
  );
}
