import { PeacError } from '@peac/kernel';
import { type IssuedReceipt, type IssueOptions, issue } from '@peac/protocol';
import { print, printJson, refuse } from './output.js';

/** Signs and prints a receipt. Claims that `issue` refuses are exit code 1. */
export async function signAndPrint(
  options: IssueOptions,
  json: boolean | undefined,
): Promise<IssuedReceipt | undefined> {
  try {
    const receipt = await issue(options);
    if (json) printJson(receipt);
    else print(receipt.jws);
    return receipt;
  } catch (error) {
    if (!(error instanceof PeacError) || error.status >= 500) throw error;
    refuse(error);
    return undefined;
  }
}
