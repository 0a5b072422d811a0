export { Heap as Agenda } from './heap';
