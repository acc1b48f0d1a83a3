export { loader as default } from '../plugin/loader.ts';
