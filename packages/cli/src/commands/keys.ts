import { type Command, Option } from 'commander';
import { readSigningKey } from '../input.js';
import { jwksPath, privatePath, revokeKey, rotateKey } from '../key-folder.js';
import { print } from '../output.js';

const dirOption = (): Option =>
  new Option('--dir <dir>', 'the folder that `peac keygen` made').makeOptionMandatory();
const REASONS = ['key_compromise', 'superseded', 'cessation_of_operation', 'privilege_withdrawn'];

export function define(command: Command): void {
  command
    .command('rotate')
    .description('sign with a new key from now on; old receipts stay valid')
    .addOption(dirOption())
    .option('--kid <id>', "the new key's id (default: its thumbprint)")
    .action(async ({ dir, kid }: { dir: string; kid?: string }) => {
      const { key, retiredPath } = await rotateKey(dir, kid);
      print(
        `The signing key is now ${key.kid}. Publish ${jwksPath(dir)} before you sign with it.`,
        `The old private key is in ${retiredPath}. Delete it once nothing signs with it.`,
      );
    });

  command
    .command('revoke')
    .description('refuse every receipt that a key has signed, whatever its date')
    .argument('<kid>', "the key's id")
    .addOption(dirOption())
    .addOption(new Option('--reason <reason>', 'why').choices(REASONS))
    // A thumbprint can begin with a dash.
    .allowUnknownOption()
    .action(async (kid: string, { dir, reason }: { dir: string; reason?: string }) => {
      await revokeKey(dir, kid, reason);
      print(`Key ${kid} is revoked. Publish ${jwksPath(dir)}, and send it to those who hold a copy.`);
      const current = await readSigningKey(privatePath(dir)).catch(() => undefined);
      if (current?.kid === kid)
        print(`That was the signing key. Run \`peac keys rotate --dir ${dir}\` before you sign again.`);
    });
}
