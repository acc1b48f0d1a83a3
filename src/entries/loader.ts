export { loader as default } from '../plugin/hosts/webpack/loader.ts';
