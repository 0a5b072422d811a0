import { exactArguments } from '../../cli/argv';
import { withdrawSmtpVariable } from '../environment';
import { fail, main } from './command';

withdrawSmtpVariable();
// A plugin's stray timer or promise can throw where nothing catches it.
process.on('uncaughtException', (error) => process.exit(fail(error)));
// Every write has been waited for, or given up on. Exiting spares a wait for a pipe or a plugin.
main(exactArguments()).then((status) => process.exit(status));
