export * from '../record';
