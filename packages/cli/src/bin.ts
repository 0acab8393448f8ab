#!/usr/bin/env node
import { main } from './main.js';

// A reader that has seen enough (`peac verify … | head`) leaves the verdict unknown, which must not look like 0.
process.stdout.on('error', () => process.exit(2));

void main(process.argv.slice(2));
